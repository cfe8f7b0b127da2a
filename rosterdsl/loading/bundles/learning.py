"""The rules that a ward's month shows it to keep. Each comes with its evidence, as a comment."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby, product

from rosterdsl.formats.tables.cells import fold
from rosterdsl.formats.tables.times import length_of
from rosterdsl.loading.bundles.month import Member, Month
from rosterdsl.model.phrases import duration, name, names, quoted
from rosterdsl.model.selectors import WEEKDAYS

Ruled = tuple[str, str]  # a rule, and its evidence

_REST = 11 * 60
_ENOUGH_DAYS = 7  # on which something always held, for it to be a hard rule
_ENOUGH_SHIFTS = 10  # of one person or of one kind, to speak of what they never do
_MOSTLY = 0.6  # of the days, for it to be a priced rule
_USUAL_STRETCH, _USUAL_NIGHTS = 5, 3
_DAY = timedelta(1)


class Learner:
    """Somebody with a pattern of their own has a contract for it. `usual` is that of the others."""

    def __init__(self, month: Month) -> None:
        self._month, self._shifts = month, month.shifts
        self._taken = {fold(text) for member in month.members for text in (member.name, *member.skills)}
        self.nights = [shift for shift in month.regular if month.shifts[shift].is_night]
        self.untimed = [shift.name for shift in month.shifts.values() if not shift.times]
        self.patterns: dict[str, list[Ruled]] = {}
        self.contracts = {member.name: self._contract(member) for member in month.members}
        self.usual = self._free("Rotating") if self.patterns or month.has_shares else ""

    def _free(self, word: str) -> str:
        return self._free(f"{word} staff") if fold(word) in self._taken else word

    def _contract(self, member: Member) -> str:
        month, worked = self._month, list(member.worked())
        kinds = {shift for _, shift in worked if shift in month.regular}
        if len(worked) < _ENOUGH_SHIFTS:
            return ""
        words, rules = [], []
        has_weekends = any(count and day.weekday() > 4 for (_, day), count in month.counts.items())
        if has_weekends and month.period.length >= 21 and all(day.weekday() < 5 for day, _ in worked):
            words.append("weekday")
            rules.append(('forbid work on Sat..Sun as "weekdays only"', "they never worked a weekend"))
        if len(kinds) == 1 < len(month.regular):
            words += kinds
            others = " or ".join(name(shift) for shift in month.regular if shift not in kinds)
            rules.append(
                (f"forbid {others} as {quoted(f'{words[-1]} only')}", f"all their shifts were {words[-1]}")
            )
        contract = self._free(f"Only {' '.join(words)}") if rules else ""
        if rules:
            self.patterns[contract] = rules
        return contract

    def skill_mix(self) -> Iterator[Ruled]:
        """Sections make hard rules. So do grades where there are none, a numbered one with those above it."""
        members = self._month.members
        sections = list(dict.fromkeys(member.section for member in members if member.section))
        grades = list(dict.fromkeys(member.grade for member in members if member.grade))
        numbers = {grade: int(match[0]) for grade in grades if (match := re.search(r"\d+", grade))}
        ranked = sorted(numbers, key=numbers.__getitem__, reverse=True) if len(numbers) == len(grades) else []
        for shift in self._month.regular:
            for section in sections:
                yield from self._always(shift, [section], True, section == sections[0])
            uppers = ([*self._always(shift, ranked[:n], not sections)] for n in range(1, len(ranked)))
            yield from next(filter(None, uppers), [])
            for grade in () if ranked else grades:
                yield from self._always(shift, [grade], not sections, not sections and grade == grades[0])

    def _always(
        self, shift: str, skills: Sequence[str], may_be_hard: bool, leads: bool = False
    ) -> Iterator[Ruled]:
        """Senior staff are listed first. That skill `leads`, and is wanted if it was mostly there."""
        month = self._month
        skilled = [member for member in month.members if set(member.skills) & set(skills)]
        present = Counter(day for member in skilled for day, own in member.worked() if own == shift)
        days = [day for day in month.period.dates if month.counts[shift, day]]
        least, held = min(present[day] for day in days), sum(present[day] > 0 for day in days)
        if len(skilled) == len(month.members) or held < (_MOSTLY if leads else 1) * len(days):
            return
        weekdays = sorted({day.weekday() for day in days})
        is_whole = len(days) == sum(day.weekday() in weekdays for day in month.period.dates)
        on = (
            ""
            if len(weekdays) == 7 or month.period.length < 7
            else f" on {', '.join(WEEKDAYS[n] for n in weekdays)}"
        )
        subject, title = (
            f"cover {name(shift)} by {names(tuple(skills))}{on}",
            quoted(f"{skills[-1]}{' or above' * (len(skills) > 1)} on {shift}"),
        )
        evidence = f"never fewer than {least} in {len(days)} days"
        if not least:
            yield f"{subject}: at least 1 cost 50 as {title}", f"there was one on {held} of {len(days)} days"
        is_hard = least > 0 and may_be_hard and is_whole and len(days) >= _ENOUGH_DAYS
        if is_hard:
            yield f"{subject}: at least 1 as {title}", evidence
        if least > is_hard:
            yield f"{subject}: at least {least} cost 30 as {title}", evidence

    def _successions(self) -> Counter[tuple[str, str]]:
        return Counter(
            (shift, following)
            for member in self._month.members
            for day, shift in member.worked()
            for following in member.days.get(day + _DAY) or ()
        )

    def rest(self) -> Iterator[Ruled]:
        used, gaps = self._successions(), {}
        for one, other in product(self._shifts.values(), repeat=2):
            if one.times and other.times:
                gaps[one.name, other.name] = other.times.start + 1440 - one.times.start - length_of(one.times)
        if not self.untimed:
            short = sum(count for pair, count in used.items() if gaps[pair] < _REST)
            yield (
                'rest: at least 11h as "rest"',
                "the legal minimum in Europe; "
                + (f"{short} rests were shorter" if short else "none was shorter"),
            )
            return
        worked = Counter(shift for member in self._month.members for _, shift in member.worked())
        for shift in self._shifts:
            is_telling = shift in self.nights or (not self.nights and worked[shift] >= 2 * _ENOUGH_SHIFTS)
            others = (other for other in self._shifts if other != shift and other not in self.nights)
            unused = [o for o in others if is_telling and (shift, o) not in gaps and not used[shift, o]]
            close = [other for other in self._shifts if gaps.get((shift, other), _REST) < _REST]
            for barred, why in (
                (close, "under 11 hours apart"),
                (unused, f"never after {worked[shift]} of them"),
            ):
                if barred:
                    yield f'forbid {name(shift)} then {" or ".join(map(name, barred))} as "rest"', why

    def _runs(self, holds: Callable[[Sequence[str]], object]) -> list[int]:
        days = self._month.period.dates
        lines = ([bool(holds(member.days.get(day) or ())) for day in days] for member in self._month.members)
        return [len(list(run)) for line in lines for inside, run in groupby(line) if inside]

    def stretches(self) -> Iterator[Ruled]:
        lengths = self._runs(bool)
        yield (
            f'run of work: at most {max(*lengths, _USUAL_STRETCH)} as "days in a row"',
            f"the longest was {max(lengths)}",
        )
        if self.nights:
            nights, blocks = " or ".join(map(name, self.nights)), self._runs(set(self.nights).intersection)
            most = max(blocks) if self._month.period.length >= 21 else max(*blocks, _USUAL_NIGHTS)
            yield (
                f'run of {nights}: at most {most} as "nights in a row"',
                f"the longest block was {max(blocks)}",
            )
            if 3 * blocks.count(1) < len(blocks):
                yield (
                    f'run of {nights}: at least 2 cost 10 as "no single nights"',
                    f"{blocks.count(1)} of {len(blocks)} blocks were single",
                )

    def _load(self, member: Member, in_hours: bool) -> float:
        """A week's worth, over the days that are not leave."""
        days = self._month.period.length - sum(shifts is None for shifts in member.days.values())
        sizes = (self._shifts[shift].minutes or 0 if in_hours else 1 for _, shift in member.worked())
        return 7 * sum(sizes) / days if days else 0

    def workload(self) -> Iterator[Ruled]:
        """The target is what meets the demand, if everybody works their share of it."""
        month, lengths = self._month, [shift.minutes for shift in self._shifts.values()]
        in_hours, working = all(lengths), [member for member in month.members if any(member.worked())]
        full = sum(self._load(m, in_hours) for m in working) / sum((m.share or 100) / 100 for m in working)
        if not in_hours:
            most = max(
                Counter((m.name, day.isocalendar()[:2]) for m in working for day, _ in m.worked()).values()
            )
            cap = f"({most} * person.share + 99) / 100" if month.has_shares else most
            yield f'count of work per week: at most {cap} cost 20 as "shifts a week"', f"the most was {most}"
            return
        weekly, slack = duration(30 * round(full / 30)), duration(60 * -(-max(filter(None, lengths)) // 60))
        target = f"{weekly} * person.share / 100" if month.has_shares else weekly
        rule = f'hours per week: {target} - {slack} to {target} + {slack} pro rata cost 2 as "hours a week"'
        yield rule, f"full time came to {weekly} a week"

    def shares(self) -> Iterator[Ruled]:
        month, lengths = self._month, [shift.minutes for shift in self._shifts.values()]
        relative = " relative to person.share" * month.has_shares
        rotating = [member for member in month.members if not self.contracts[member.name]]
        among = name(self.usual) if self.patterns else "everyone"

        def spread(measure: str, among: str, terms: str) -> str:
            return f"spread of {measure} among {among}{relative}: at most {terms}"

        def seen(people: Iterable[Member], counts: Callable[[date, str], bool]) -> str:
            own = [sum(counts(*each) for each in member.worked()) for member in people]
            return f"people had {min(own)} to {max(own)} shifts"

        if len(month.members) > 1:
            longest = duration(max(filter(None, lengths), default=0))
            measure, cap, cost = ("hours", longest, 2) if all(lengths) else ("count of work", "1", 10)
            rule = spread(measure, "everyone", f'{cap} pro rata cost {cost} as "fair work"')
            yield rule, seen(month.members, lambda *_: True)
        if len(rotating) > 1 and self.nights and len(month.regular) > len(self.nights):
            rule = spread(
                f"count of {' or '.join(map(name, self.nights))}", among, '3 cost 5 as "fair nights"'
            )
            yield rule, f"{seen(rotating, lambda _, shift: shift in self.nights)} at night"
        if len(rotating) > 1 and any(day.weekday() > 4 for _, day in month.counts):
            rule = spread("count of work on Sat..Sun", among, '2 cost 5 as "fair weekends"')
            yield rule, f"{seen(rotating, lambda day, _: day.weekday() > 4)} at weekends"
