"""Decides whether an attribute's last value is a sum over the days, and finds what each day adds.

*Carriers* are the attributes that are only ever added up or scaled, never tested. The rest of a state is its
*control*. From one control, a step is an affine map of the carriers, so trying 0 and each unit gives it
exactly. If a carrier's weight in the last value is the same whatever is worked next, what it gains can be
counted at once and forgotten. That leaves a tally over the controls; and plain terms, if the control makes
no difference.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from math import gcd
from operator import mul, sub
from typing import NamedTuple

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.attributes.built_ins import Key
from rosterdsl.compiler.attributes.catalogue import Catalogue, expressions_of
from rosterdsl.compiler.attributes.plan import Plan
from rosterdsl.compiler.attributes.walker import Place
from rosterdsl.compiler.context import Row, Table
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.portions import terms_of
from rosterdsl.compiler.program import Form, Tally
from rosterdsl.model import expressions as ex
from rosterdsl.model.diagnostics import InputError
from rosterdsl.model.problem import Attribute

MOST_CONTROLS = 8  # on one day; a tally must be multiplied into the graph, while a table can stand alone
LARGEST_SUM = 10**9  # the engine keeps amounts in 32 bits


class _Move(NamedTuple):
    """The carriers become `gains`, and `columns[n]` more for each unit that carrier n held."""

    after: Place
    gains: Row
    columns: tuple[Row, ...]


class _Outlook(NamedTuple):
    """The last value if all further days are off: `rest`, and the carriers by their `weights`."""

    rest: int
    weights: Row


class _Series(NamedTuple):
    """From one control. The `table`, or else the tally, adds a multiple of `grain` from 0 to `most`."""

    outlook: _Outlook
    table: Table | None
    most: int
    grain: int


class Sum(NamedTuple):
    """One person's sum. It takes no value outside `values`."""

    summation: Summation
    control: Place
    table: Table | None
    values: range

    def form(self, line: Line, factor: int = 1) -> Form:
        if self.table is not None:
            terms = terms_of(line.context, line.person, self.table, range(line.live, line.days), factor)
            return Form(terms, constant=self.values[0] * factor)
        machine = line.machine(self.summation.step, self.summation.finish, self.control)
        return Form(tallies=(Tally(line.person, machine, factor),), constant=self.values[0] * factor)


class Summation:
    """Shared by the people whose plans are alike. `step` and `finish` are those of the tally."""

    def __init__(self, plan: Plan, attributes: Mapping[Key, Attribute]) -> None:
        self._context = plan.line.context
        walker = plan.own_walker(plan.last_judged, Allowance(None, None), True, attributes)
        self._walker = walker.plain()
        carriers = _carriers(plan.catalogue, attributes)
        self._slots = sorted(plan.slots[key] for key in carriers) if plan.target in carriers else []
        self._moves: dict[Hashable, _Move] = {}
        self._series: dict[Hashable, _Series | None] = {}
        self._steps: dict[tuple[Place, int], list[tuple[Place, int]]] = {}

    def step(self, control: Place, day: int, duty: int) -> tuple[Place, int]:
        return self._steps[control, day][duty]

    def finish(self, control: Place) -> int:
        return self._walker.conclude(control, self._walker.days - 1)[0].value or 0

    def sum_from(self, start: Place, live: int) -> Sum | None:
        if not self._slots or live == self._walker.days:
            return None
        control, held = self._split(start)
        if (control, live) not in self._series:
            try:
                self._series[control, live] = self._series_from(control, live)
            except InputError:  # perhaps on a line that no roster can have
                self._series[control, live] = None
        if (series := self._series[control, live]) is None:
            return None
        least = series.outlook.rest + _dot(series.outlook.weights, held)
        if abs(least) + series.most > LARGEST_SUM:
            return None
        return Sum(self, control, series.table, range(least, least + series.most + 1, series.grain))

    def _series_from(self, start: Place, live: int) -> _Series | None:
        layers: list[dict[Place, list[_Move]]] = []
        controls = {start}
        for day in range(live, self._walker.days):
            layers.append({control: self._moves_from(control, day) for control in controls})
            controls = {move.after for moves in layers[-1].values() for move in moves}
            if len(controls) > MOST_CONTROLS:
                return None
        outlooks = {control: self._ending(control) for control in controls}
        tallied = [[outlook.rest for outlook in outlooks.values()]]
        rows: dict[int, set[Row]] = {}  # what each duty adds over a day off, from each control
        for day, layer in reversed(list(enumerate(layers, live))):
            later, outlooks, rows[day] = outlooks, {}, set()
            tallied.append([])
            for control, moves in layer.items():
                weights = {tuple(_dot(later[m.after].weights, c) for c in m.columns) for m in set(moves)}
                if len(weights) > 1:
                    return None
                steps = [(move.after, _dot(later[move.after].weights, move.gains)) for move in moves]
                self._steps[control, day] = steps
                totals = [units + later[after].rest for after, units in steps]
                outlooks[control] = _Outlook(totals[0], weights.pop())
                rows[day].add(tuple(total - totals[0] for total in totals))
                tallied[-1] += (units for _, units in steps)
        if all(len(alike) == 1 for alike in rows.values()):
            return self._of_terms(outlooks[start], {day: alike.pop() for day, alike in rows.items()})
        # A tally that gives nothing before the end is only the rule's own table again.
        if min(map(min, tallied)) < 0 or not any(map(any, tallied[1:])):
            return None
        return _Series(outlooks[start]._replace(rest=0), None, *_extent(tallied))

    def _of_terms(self, outlook: _Outlook, rows: Mapping[int, Row]) -> _Series:
        """Each day's least amount goes into the constant, so that none is negative."""
        least = {day: min(row) for day, row in rows.items()}
        raised = {day: tuple(amount - least[day] for amount in row) for day, row in rows.items()}
        nothing = (0,) * len(self._walker.signals(0))
        table = self._context.table(("sum", *raised.items()), lambda day: raised.get(day, nothing))
        return _Series(outlook._replace(rest=outlook.rest + sum(least.values())), table, *_extent(table))

    def _moves_from(self, control: Place, day: int) -> list[_Move]:
        moves = []
        for duty, signal in enumerate(self._walker.signals(day)):
            if (move := self._moves.get((control, signal))) is None:
                reached = (self._walker.step(state, day, duty)[0] for state in self._trials(control))
                (after, gains), *others = map(self._split, reached)
                columns = tuple(tuple(map(sub, values, gains)) for _, values in others)
                move = self._moves[control, signal] = _Move(after, gains, columns)
            moves.append(move)
        return moves

    def _ending(self, control: Place) -> _Outlook:
        rest, *others = map(self.finish, self._trials(control))
        return _Outlook(rest, tuple(value - rest for value in others))

    def _trials(self, control: Place) -> Iterator[Place]:
        """The control itself, then with 1 in each carrier whose entity exists."""
        yield control
        values = control.values
        for slot in self._slots:
            one = None if values[slot] is None else 1
            yield control._replace(values=(*values[:slot], one, *values[slot + 1 :]))

    def _split(self, state: Place) -> tuple[Place, Row]:
        values = list(state.values)
        held = tuple(values[slot] or 0 for slot in self._slots)
        for slot in self._slots:
            values[slot] = None if values[slot] is None else 0
        return Place(state.phase, False, 0, tuple(values)), held


def _dot(left: Row, right: Row) -> int:
    return sum(map(mul, left, right))


def _extent(rows: Sequence[Sequence[int]]) -> tuple[int, int]:
    return sum(map(max, rows)), gcd(*(amount for row in rows for amount in row)) or 1


def _carriers(catalogue: Catalogue, attributes: Mapping[Key, Attribute]) -> set[Key]:
    tested = {
        key
        for owner in attributes.values()
        for expression, accumulating in expressions_of(owner)
        for key in _tested(catalogue, expression, owner, accumulating)
    }
    return set(attributes).difference(*map(catalogue.needed_by, tested))


def _tested(catalogue: Catalogue, node: ex.Expression, owner: Attribute, accumulating: bool) -> set[Key]:
    """The attributes in which an expression is not affine."""

    def read(part: ex.Expression) -> set[Key]:
        return catalogue.attributes_in(part, owner, accumulating)

    def tested(part: ex.Expression) -> set[Key]:
        match part:
            case ex.Reference():
                return set()
            case ex.Unary("-", operand):
                return tested(operand)
            case ex.Binary("+" | "-", left, right):
                return tested(left) | tested(right)
            case ex.Binary("*", left, right) if not (read(left) and read(right)):
                return tested(left) | tested(right)
            case ex.Conditional(condition, then, otherwise):
                return read(condition) | tested(then) | tested(otherwise)
        return read(part)

    return tested(node)
