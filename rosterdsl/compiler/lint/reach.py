"""What one rule can come to, whatever the other rules say."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from itertools import compress

from rosterdsl.compiler.program import Form, Machine, Program, Range, State

SPARE_STEPS = 5_000  # a search that would take longer gives the rule the benefit of the doubt
STATES_OF_A_PATTERN = 4  # on a day, about; a pattern that cannot match is followed to the period's end


class Reach:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._duties = range(program.duty_of[-1] + 1)
        self._rows: dict[tuple[tuple[int, ...], tuple[int, ...]], tuple[int, int]] = {}
        self._searches: dict[Hashable, bool] = {}

    def of_row(self, people: tuple[int, ...], amounts: tuple[int, ...]) -> tuple[int, int]:
        """The least and the most."""
        key = people, amounts
        if (found := self._rows.get(key)) is None:
            allowed = self._program.allowed
            each = [list(compress(amounts, allowed[person])) for person in people]
            found = self._rows[key] = sum(map(min, each)), sum(map(max, each))
        return found

    def of_form(self, form: Form) -> tuple[int, int]:
        """The least and the most, for a form with no tallies."""
        least = most = form.constant
        for term in form.terms:
            low, high = self.of_row(term.people, term.amounts)
            least, most = least + low * len(term.days), most + high * len(term.days)
        return least, most

    def worst_excess(self, bounds: Range) -> int:
        """The most by which a range with no tallies can be missed."""
        ends = [end for form in bounds.forms for end in self.of_form(form)]
        if bounds.summed:
            return max(0, sum(max(0, most) for most in ends[1::2]) - (bounds.high or 0))
        short = 0 if bounds.low is None else bounds.low - min(ends)
        over = 0 if bounds.high is None else max(ends) - bounds.high - (min(ends) if bounds.spread else 0)
        return max(short, over, 0)

    def shortfall(self, bounds: Range) -> str | None:
        """Why a range with no tallies is always missed, if it is."""
        for least, most in map(self.of_form, bounds.forms):
            if bounds.low is not None and most < bounds.low:
                return f"it needs {bounds.low}, and at most {most} can count"
            if bounds.high is not None and least > bounds.high:
                return f"it allows {bounds.high}, and at least {least} count"
        return None

    def can_meet(self, machine: Machine, ranges: Sequence[Range] | None) -> bool:
        if ranges and is_linear(ranges):
            return not any(map(self.shortfall, ranges))
        return self._has_line(machine, broken=False)

    def can_break(self, machine: Machine, ranges: Sequence[Range] | None) -> bool:
        if ranges and is_linear(ranges):
            return any(map(self.worst_excess, ranges))
        return self._has_line(machine, broken=True)

    def _has_line(self, machine: Machine, broken: bool) -> bool:
        key = machine.key, machine.start, broken
        if key not in self._searches:
            self._searches[key] = self._search(machine, broken)
        return self._searches[key]

    def _search(self, machine: Machine, broken: bool) -> bool:
        """Depth first. Days off keep most rules, and shifts break them."""
        days, duties = self._program.days, self._duties[:: -1 if broken else 1]
        path: list[tuple[State, Iterator[int]]] = [(machine.start, iter(duties))]
        seen = set()
        for _ in range(SPARE_STEPS + broken * STATES_OF_A_PATTERN * days * len(duties)):
            while (duty := next(path[-1][1], None)) is None:
                path.pop()
                if not path:
                    return False
            day = len(path) - 1
            after, units = machine.step(path[-1][0], day, duty)
            if units and broken:
                return True
            if units or (day, after) in seen:
                continue
            seen.add((day, after))
            if day + 1 < days:
                path.append((after, iter(duties)))
            elif bool(machine.finish(after)) == broken:
                return True
        return True


def is_linear(ranges: Sequence[Range]) -> bool:
    return not any(form.tallies for bounds in ranges for form in bounds.forms)
