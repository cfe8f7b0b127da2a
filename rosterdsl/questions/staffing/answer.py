"""How many more people are needed."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from itertools import pairwise

from attrs import evolve, frozen

from rosterdsl.compiler.compile import compile_afresh
from rosterdsl.compiler.program import Program
from rosterdsl.model.limits import MAX_PEOPLE
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Clash, Result
from rosterdsl.questions.asking import check_dated, deadline_after, person_number, with_threads
from rosterdsl.questions.effects import figures_json
from rosterdsl.questions.searching import hard_rules_of, limits_until, search
from rosterdsl.questions.staffing.beyond_help import beyond_help
from rosterdsl.questions.staffing.copies import with_copies
from rosterdsl.questions.wording import change_text, clash_lines, figure_text, indented, rises
from rosterdsl.report.as_json import Json, clash_json
from rosterdsl.report.wording import counted
from rosterdsl.solving.clash import explain_clash
from rosterdsl.solving.running import Choices, Limits

TIME_LIMIT = 30.0  # seconds
FURTHER = 3
_FEWEST_TRIED = 30  # or three times the staff, if that is more


@frozen
class Step:
    """The best roster that was found with so many extra people."""

    extra: int
    result: Result


@frozen
class Staffing:
    """`extra` is the fewest people with whom a roster was found, and None if none was.

    `proven` says that fewer cannot do or, for None, that no number can; the `clash` then shows why. `steps`
    has every number that was tried, from 0.
    """

    like: str
    extra: int | None
    proven: bool
    steps: tuple[Step, ...]
    clash: Clash | None = None

    @property
    def savings(self) -> dict[int, int]:
        """What the last of so many extra people saves, where both costs are known."""
        return {
            more.extra: fewer.result.cost - more.result.cost
            for fewer, more in pairwise(self.steps)
            if fewer.result.cost is not None and more.result.cost is not None
        }

    def sentences(self) -> list[str]:
        return list(self._sentences())

    def _sentences(self) -> Iterator[str]:
        unsettled = [str(step.extra) for step in self.steps[: self.extra] if step.result.status == "unknown"]
        doubt = f"the time ran out with {', '.join(unsettled)} extra"
        if self.clash:
            yield f"No number of extra people like {self.like} can make the hard rules hold. That is proven."
            yield from (f"With {len(self.steps)} or more of them, these clash:", *clash_lines(self.clash))
        elif self.extra is None:
            yield f"No roster was found with up to {self.steps[-1].extra} extra like {self.like}."
            yield f"It is not proven that no number will do{f': {doubt}' if unsettled else ''}."
        else:
            people = counted(self.extra, "extra person", "extra people")
            if not self.extra:
                yield "The hard rules can hold already, with no extra people. That is proven."
            else:
                proof = "It is proven that fewer cannot do." if self.proven else f"Fewer may do: {doubt}."
                yield f"The hard rules hold with {people} like {self.like}. {proof}"
            yield from indented(map(self._step_text, self.steps[self.extra :]))

    def _step_text(self, step: Step) -> str:
        result, start = step.result, f"With {step.extra} extra" + (f" like {self.like}" if step.extra else "")
        if result.cost is None:
            if result.status == "infeasible":
                return f"{start}, the hard rules cannot hold (proven)."
            return f"{start}, no roster was found in the time."
        proof = "proven" if result.status == "optimal" else f"best found; at least {result.bound}"
        saves = self.savings.get(step.extra)
        change = "" if saves is None else f": that one {'adds' if saves < 0 else 'saves'} {abs(saves)}"
        if change and result.priorities:
            change = f": that one {change_text(rises(self.steps[step.extra - 1].result, result))}"
        if change and {result.status, self.steps[step.extra - 1].result.status} != {"optimal"}:
            change += ", as far as the search got"
        return f"{start}, a roster costs {figure_text(result)} ({proof}){change}."

    def json(self) -> Json:
        steps = [
            {"extra": step.extra, **figures_json(step.result), "saves": self.savings.get(step.extra)}
            for step in self.steps
        ]
        clash = self.clash and clash_json(self.clash)
        return {"like": self.like, "extra": self.extra, "proven": self.proven, "steps": steps, "clash": clash}


def staffing(
    problem: Problem,
    like: str,
    *,
    further: int = FURTHER,
    time_limit: float | None = None,
    threads: int | None = None,
    stop: threading.Event | None = None,
) -> Staffing:
    """The fewest extra people like one of the staff who make the hard rules hold, and what more would save.

    Numbers are tried in turn, since one more can make a roster impossible: they too must get their hours.
    """
    problem = with_threads(problem, threads)
    limits = limits_until(deadline_after(time_limit, TIME_LIMIT), problem, stop)
    check_dated(problem)
    person_number(problem, like)
    first_day = problem.period.first
    steps: list[Step] = []

    def program_with(extra: int) -> Program:
        return compile_afresh(with_copies(problem, like, extra)).program

    for extra in range(min(max(_FEWEST_TRIED, 3 * len(problem.staff)), MAX_PEOPLE - len(problem.staff)) + 1):
        program = program_with(extra)
        found = search(problem, hard_rules_of(program), limits.share(1 / 3))
        if found.choices is not None:
            proven = all(step.result.status == "infeasible" for step in steps)
            programs = (program_with(extra + more) if more else program for more in range(further + 1))
            for more, result in enumerate(_costs(problem, programs, further + 1, found.choices, limits)):
                steps.append(Step(extra + more, result))
            return Staffing(like, extra, proven, tuple(steps))
        steps.append(Step(extra, found.result()))
        is_due = extra & (extra + 1) == 0  # after 0, 1, 3, 7 and so on
        if is_due and all(step.result.status == "infeasible" for step in steps):
            left = beyond_help(with_copies(problem, like, extra + 2))
            if search(problem, left, limits.share(1 / 4)).is_infeasible:
                # Its sums would leave out the copies, and so mislead.
                clash = evolve(explain_clash(left, first_day, limits), arithmetic=None)
                return Staffing(like, None, True, tuple(steps), clash)
        if limits.is_over:
            break
    return Staffing(like, None, False, tuple(steps))


def _costs(
    problem: Problem, programs: Iterator[Program], number: int, start: Choices, limits: Limits
) -> Iterator[Result]:
    """Ends early once there is nothing left to save. `start` keeps the hard rules of the first."""
    for place, program in enumerate(programs):
        start = [*start, *[[0] * program.days] * (len(program.people) - len(start))]
        best = search(problem, program, limits.share(1 / (number - place)), start)
        yield (result := best.result())
        if result.cost == 0 or limits.is_over:
            return
        start = best.choices or start
