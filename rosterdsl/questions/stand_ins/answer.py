"""Who could take a shift that somebody cannot work."""

from __future__ import annotations

import datetime
import threading
import time
from collections.abc import Iterator

from attrs import frozen

from rosterdsl.formats.tables.codes import duty_text
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Duty, Roster
from rosterdsl.questions.asking import (
    check_dated,
    day_number,
    deadline_after,
    person_number,
    refusal,
    with_threads,
)
from rosterdsl.questions.effects import Edit, Effect, Proposal
from rosterdsl.questions.rescoring import Rescorer
from rosterdsl.questions.stand_ins.short_chains import LONGEST, is_hopeless, short_chains
from rosterdsl.questions.stand_ins.vacancy import Vacancy
from rosterdsl.questions.wording import breach_text, cost_text, edit_text, indented
from rosterdsl.report.as_json import Json
from rosterdsl.report.dates import day_text
from rosterdsl.report.wording import counted, listed

TIME_LIMIT = 10.0  # seconds, for chains
MOST_CHAINS = 3


@frozen
class Option(Proposal):
    """One colleague takes the shift, in the way that is best for them. They can if `hard` is 0."""

    staff: str
    effect: Effect

    @property
    def edit(self) -> Edit:
        """What becomes of the colleague's own day."""
        return self.effect.edits[-1]

    def sentence(self) -> str:
        before, after = self.edit.before, self.edit.after
        how = "" if not before else "as well as" if len(after) > len(before) else "in place of"
        way = f" ({how} {duty_text(before)})" if how else ""
        if duty_text(after) != duty_text(self.effect.edits[0].before):
            way = f" (works {duty_text(after)}{f' in place of {duty_text(before)}' if before else ''})"
        if self.hard:
            stops = [breach_text(breach, self.staff) for breach in self.effect.broken if breach.hard]
            return f"{self.staff}{way}: breaks {listed(stops, 3)}"
        own = [one for one in self.effect.payments if one.person != self.effect.edits[0].person]
        reasons = listed([f'"{one.rule}" {one.cost_change:+}' for one in own], 4)
        return f"{self.staff}{way}: {cost_text(self.effect)}{reasons and f', with {reasons}'}"

    def json(self) -> Json:
        entries = {"before": duty_text(self.edit.before), "after": duty_text(self.edit.after)}
        return {"staff": self.staff, **entries, **self.effect.json()}


@frozen
class StandIns:
    """`options` has every colleague who is not on the shift already, best first.

    `uncovered` is the effect of nobody taking it. `chains` are sought only if no option keeps the hard rules.
    `proven` then says that no chain is shorter, or that there is none.
    """

    person: str
    date: datetime.date
    shift: Duty
    options: tuple[Option, ...]
    on_shift: tuple[str, ...]
    uncovered: Effect
    chains: tuple[Effect, ...]
    change_from: datetime.date | None  # None if no chain was sought
    proven: bool

    def sentences(self) -> list[str]:
        return list(self._sentences())

    def _sentences(self) -> Iterator[str]:
        able = [option.sentence() for option in self.options if not option.hard]
        what = f"{self.person}'s {duty_text(self.shift)} on {day_text(self.date)}"
        if able:
            yield (
                f"{len(able)} people can take {what}, best first:"
                if able[1:]
                else f"One person can take {what}:"
            )
            yield from indented(able)
        else:
            post = "leaving the post open or " * any(one.post for one in self.shift)
            yield f"Nobody can take {what} without {post}breaking a hard rule."
            yield from self._chain_sentences()
        if unable := [option.sentence() for option in self.options if option.hard]:
            yield from ("What stops the others:" if able else "What stops each person:", *indented(unable))
        if self.on_shift:
            yield f"On that shift already: {listed(self.on_shift, 12)}."
        open_ = self.uncovered
        stops = listed([breach_text(breach) for breach in open_.broken if breach.hard], 3)
        outcome = f"breaks {stops}" if stops else f"breaks no hard rule, and {cost_text(open_)}"
        yield f"Leaving it open {outcome}."
        if open_.excused:
            own = listed([breach_text(breach) for breach in open_.excused], 3)
            yield f"The absence itself breaks {own}, which is held against nobody."
        if own_cost := sum(one.cost_change for one in open_.payments if one.person == self.person):
            yield f"Every cost includes {own_cost:+} for {self.person}'s own rules."
        if able:
            yield "This is proven: every colleague was tried against every rule."

    def _chain_sentences(self) -> Iterator[str]:
        if self.change_from is None:
            return
        since = f"from {day_text(self.change_from)} on"
        if not self.chains:
            found = "It is proven that no chain" if self.proven else "In the time, no chain was found"
            yield f"{found} of changes {since} {'fills' if self.proven else 'that fills'} it."
            return
        length = counted(len(self.chains[0].edits) - 1, "change", "changes")
        proof = "none is shorter, which is proven" if self.proven else "the shortest found in the time"
        yield f"A chain of {length} {since} can fill it ({proof}):"
        for place, chain in enumerate(self.chains, 1):
            steps = "; ".join(map(edit_text, chain.edits[1:]))
            yield f"  {place}. {steps}. That {cost_text(chain)}."

    def json(self) -> Json:
        return {
            "staff": self.person,
            "date": self.date.isoformat(),
            "shift": duty_text(self.shift),
            "options": [option.json() for option in self.options],
            "on_shift": list(self.on_shift),
            "uncovered": self.uncovered.json(),
            "chains": [chain.json() for chain in self.chains],
            "proven": self.proven,
        }


def stand_in(
    problem: Problem,
    roster: Roster,
    person: str,
    date: datetime.date,
    *,
    shift: str | None = None,
    chains: int = MOST_CHAINS,
    change_from: datetime.date | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    stop: threading.Event | None = None,
) -> StandIns:
    """Who could take a person's shift; if nobody can, up to so many of the shortest `chains` of changes.

    `shift` picks one shift of a double. Chains change no day before `change_from`, by default the date.
    """
    deadline = deadline_after(time_limit, TIME_LIMIT)
    problem = with_threads(problem, threads)
    check_dated(problem)
    absent, day = person_number(problem, person), day_number(problem, date)
    first_day = day_number(problem, change_from or date)
    if first_day > day:
        raise refusal("bad-date", f"changes from {change_from} on cannot fill a shift on {date}")
    scorer = Rescorer(problem, roster)
    given_up = tuple(one for one in scorer.roster.lines[person][day] if shift in (None, one.shift))
    if not given_up:
        raise refusal("no-shift", f"{person} has no {f'`{shift}` ' if shift else ''}shift on {date}")
    vacancy, names = Vacancy(scorer, absent, day, given_up), scorer.program.people
    free = filter(vacancy.is_free, vacancy.colleagues)
    options = sorted((_option(vacancy, colleague) for colleague in free), key=_rank)
    on_shift = tuple(names[other] for other in vacancy.colleagues if not vacancy.is_free(other))
    found: list[Effect] = []
    since = None
    proven = any(not option.hard for option in options)
    if chains > 0 and not proven:
        found, proven = _chains(vacancy, first_day, chains, deadline, stop)
        proven &= vacancy.scorer.program.is_whole
        since = scorer.date(first_day)
    date, uncovered = scorer.date(day), vacancy.uncovered
    return StandIns(person, date, given_up, tuple(options), on_shift, uncovered, tuple(found), since, proven)


def _chains(
    vacancy: Vacancy, first_day: int, most: int, deadline: float, stop: threading.Event | None
) -> tuple[list[Effect], bool]:
    due = (2 * time.monotonic() + deadline) / 3

    def is_over() -> bool:
        return time.monotonic() > due or bool(stop and stop.is_set())

    if is_hopeless(vacancy):
        return [], True
    found, tried_all = short_chains(vacancy, first_day, is_over)
    if found:
        return found[:most], True
    from rosterdsl.questions.stand_ins.long_chains import long_chains  # it loads the engine

    found, proven = long_chains(vacancy, first_day, most, deadline, stop)
    return found, proven or (tried_all and any(len(chain.edits) - 1 == LONGEST + 1 for chain in found))


def _option(vacancy: Vacancy, colleague: int) -> Option:
    name = vacancy.scorer.program.people[colleague]
    ways = (Option(name, vacancy.effect({(colleague, vacancy.day): way})) for way in vacancy.ways(colleague))

    def disturbance(way: Option) -> int:
        return len({*vacancy.given_up, *way.edit.before} ^ set(way.edit.after))

    return min(ways, key=lambda way: (way.hard, way.effect.ranked_change, disturbance(way)))


def _rank(option: Option) -> tuple[int, tuple[int, ...], bool]:
    return option.hard, option.effect.ranked_change, bool(option.edit.before)
