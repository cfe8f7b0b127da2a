"""Calling kernels from Python, and from each other."""

import math
import pickle
import sys
import threading
from typing import Annotated, NamedTuple

import numpy as np
import pytest

from rosterdsl.engine.arrays import Flags, Floats, Floats2, Ints, Ints3, Layout
from rosterdsl.engine.native import notices
from rosterdsl.engine.native.kernels import inner, kernel
from rosterdsl.engine.native.lanes import relax_lanes
from rosterdsl.engine.native.plain import compile_plainly
from rosterdsl.engine.native.vectors import LANES, greater, largest, lesser, load_from, spread, store_from

PAIR = np.dtype([("count", "i8"), ("weight", "f8")])


class Table(NamedTuple):
    values: Floats2
    pairs: Annotated[np.ndarray, Layout(PAIR)]


class Shelf(NamedTuple):
    row: int
    table: Table


@inner
def weighed(value, pair, extra=0.5):
    return value * pair["weight"] + pair["count"] + extra


@kernel
def total(shelf: Shelf, picks: Ints, scale: float, negate: bool = False) -> tuple[float, int, bool]:
    result = 0.0
    for pick in picks:
        result += scale * weighed(shelf.table.values[shelf.row, pick], pair=shelf.table.pairs[0])
    return -result if negate else result, picks[-1], negate


@kernel
def number_cells(cube: Ints3, first: int) -> None:
    if first < -1:
        raise ValueError
    for plane in cube:
        for row in range(len(plane)):
            for column in range(len(plane[row])):
                plane[row][column] = first
                first += 1


def arguments(**changes):
    table = Table(np.arange(6.0).reshape(2, 3), np.array([(1, 2.0)], PAIR))
    table = table._replace(**{name: changes.pop(name) for name in Table._fields if name in changes})
    given = {"shelf": Shelf(1, table), "picks": np.array([0, 2], np.int32), "scale": 1.0, "negate": False}
    return list((given | changes).values())


def test_results_are_plain_python_values():
    result = total(*arguments(scale=-1, negate=np.True_))
    assert result == (19.0, 2, True)
    assert [type(value) for value in result] == [float, int, bool]


def test_keywords_and_defaults():
    shelf, picks, _, _ = arguments()
    assert total(shelf, picks, 2.0) == total(shelf, scale=2.0, picks=picks) == (38.0, 2, False)


def test_equal_dtypes_need_not_be_the_same_object():
    assert total(*pickle.loads(pickle.dumps(arguments()))) == (19.0, 2, False)


@pytest.mark.parametrize("shape", [(2, 3, 4), (2, 1, 3), (0, 2, 2)])
def test_arrays_are_written_in_place(shape):
    cube = np.zeros(shape, np.int32)
    assert number_cells(cube, np.int16(-1)) is None
    assert cube.ravel().tolist() == list(range(-1, cube.size - 1))


def read_only(array):
    array.flags.writeable = False
    return array


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"picks": np.zeros(2, np.int64)}, "picks"),
        ({"picks": np.zeros(2, np.uint32)}, "picks"),
        ({"picks": np.zeros(2, np.dtype("i4").newbyteorder())}, "picks"),
        ({"picks": np.zeros((1, 2), np.int32)}, "picks"),
        ({"picks": np.zeros(4, np.int32)[::2]}, "picks"),
        ({"picks": np.zeros(9, np.uint8)[1:].view(np.int32)}, "picks"),
        ({"picks": read_only(np.zeros(2, np.int32))}, "picks"),
        ({"picks": [0, 1]}, "picks"),
        ({"picks": None}, "picks"),
        ({"values": np.zeros((3, 2)).T}, "shelf.table.values"),
        ({"values": np.zeros(6)}, "shelf.table.values"),
        ({"pairs": np.zeros(1, [("weight", "f8"), ("count", "i8")])}, "shelf.table.pairs"),
        ({"shelf": tuple(arguments()[0])}, "shelf"),
        ({"shelf": arguments()[0].table}, "shelf"),
        ({"shelf": arguments()[0]._replace(row=1.0)}, "shelf.row"),
        ({"shelf": arguments()[0]._replace(row=2**63)}, "shelf.row"),
        ({"scale": "1"}, "scale"),
        ({"scale": np.ones(1)}, "scale"),
        ({"negate": 1}, "negate"),
    ],
)
def test_a_wrong_argument_is_named(changes, named):
    with pytest.raises(TypeError, match=f"total: `{named}` must be"):
        total(*arguments(**changes))


def test_a_wrong_number_of_arguments():
    with pytest.raises(TypeError, match="`scale` is missing"):
        total(*arguments()[:2])
    with pytest.raises(TypeError, match="too many"):
        total(*arguments(), 1)


def test_calls_leave_reference_counts_alone():
    given = arguments()
    total(*given)
    watched = [*given[:2], given[0].table, given[0].table.values, PAIR, Shelf]
    before = [sys.getrefcount(value) for value in watched]
    for _ in range(100):
        total(*given)
        total(*given[:3])
    assert [sys.getrefcount(value) for value in watched] == before


def test_an_exception_in_a_kernel_is_not_lost():
    with pytest.raises(RuntimeError, match="number_cells"):
        number_cells(np.zeros((1, 1, 1), np.int32), -2)


def test_other_threads_run_meanwhile():
    @inner
    def is_set(flags, place):
        return flags[place]

    @kernel
    def wait_for_answer(flags: Flags, scratch: Flags, patience: int) -> bool:
        for turn in range(patience):
            scratch[turn % len(scratch)] = True  # might be `flags`, so they are read again
            if is_set(flags, 1):
                return True
        return False

    flags = np.zeros(2, bool)

    def answer():
        while not flags[0]:
            pass
        flags[1] = True

    assert not wait_for_answer(flags, flags[:1], 0)
    threading.Thread(target=answer, daemon=True).start()
    assert wait_for_answer(flags, flags[:1], 10**10)


def test_relax_lanes_does_what_its_body_says():
    @kernel
    def relax(values: Floats, target: int, source: int, cost: float) -> None:
        relax_lanes(values, target, source, cost)

    values = np.random.default_rng(0).random(3 * LANES)
    values[[2, LANES + 6]] = math.inf
    before, expected = values.copy(), values.copy()
    relax_lanes.function(expected, 1, LANES + 3, 0.1)
    relax(values, 1, LANES + 3, 0.1)
    assert values.tolist() == expected.tolist() != before.tolist()


def test_vector_operations_do_what_their_bodies_say():
    @kernel
    def mixed(values: Floats, factor: float) -> float:
        one, other = load_from(values, 1), load_from(values, LANES + 2)
        store_from(values, 3, greater(one - other, lesser(one * factor, other + spread(factor))))
        return largest(one - other)

    values = np.random.default_rng(1).normal(size=3 * LANES)
    expected, plain = values.copy(), values.copy()
    assert mixed(values, -0.3) == mixed.function(expected, -0.3) == compile_plainly(mixed)(plain, -0.3)
    assert values.tolist() == expected.tolist() == plain.tolist()


def test_plain_numba_takes_the_same_calls():
    shelf, picks, _, _ = arguments()
    plain = compile_plainly(total)
    assert plain(shelf._replace(row=np.int16(1)), picks, -1, np.True_) == (19.0, 2, True)
    assert plain(shelf, scale=2.0, picks=picks) == total(shelf, picks, 2.0)


def test_a_kernel_needs_annotations():
    @kernel
    def unannotated(values: np.ndarray) -> int:
        return len(values)

    with pytest.raises(TypeError, match="`values` must be annotated"):
        unannotated(np.ones(1))


def test_what_cannot_be_stored_is_named_and_left_to_plain_numba(monkeypatch, capsys):
    @kernel
    def last_of(values: Floats2) -> float:
        return values[len(values) - 1, -1]

    @kernel
    def returns_an_array(values: Floats2) -> Floats2:
        return values

    @kernel
    def needs_numba_to_run(values: Floats2) -> float:
        return math.gamma(values[0, 0])

    @kernel
    def recursive(values: Floats2) -> int:
        if len(values) == 0:
            return 0
        return recursive(values[1:]) + 1

    for refused, why in [
        (last_of, "negative index"),
        (returns_an_array, "returns nothing, a scalar or a tuple"),
        (needs_numba_to_run, "which stored code cannot call"),
        (recursive, "calls itself"),
    ]:
        monkeypatch.setattr(notices, "_said", set())
        assert refused(np.ones((1, 1))) == 1
        assert why in capsys.readouterr().err
