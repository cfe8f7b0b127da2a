"""Works out the linear forms of team rules on a roster."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from operator import mul

from rosterdsl.compiler.allowance import shaped
from rosterdsl.compiler.program import Finding, Form, Program, Range, TeamRange


class TeamScorer:
    def __init__(self, program: Program, choices: Sequence[Sequence[int]]) -> None:
        self._program = program
        self._choices = choices
        self._headcounts: dict[tuple[tuple[int, ...], int], Counter[int]] = {}

    def value(self, form: Form) -> int:
        total = form.constant
        for term in form.terms:
            for day in term.days:
                heads = self._headcount(term.people, day)
                total += sum(map(mul, map(term.amounts.__getitem__, heads), heads.values()))
        for tally in form.tallies:
            duties = [self._program.duty_of[choice] for choice in self._choices[tally.person]]
            total += tally.factor * sum(units for _, units in tally.machine.charges(duties))
        return total

    def findings(self, instance: TeamRange) -> Iterator[tuple[tuple[int, ...], Finding]]:
        """Each side on which a range is broken, with the people to name."""
        bounds, show = instance.range, instance.show
        values = [self.value(form) for form in bounds.forms]
        least, most = min(values), max(values)
        short, over = (shaped(excess, bounds.unit, bounds.shape) for excess in bounds.excesses(values))
        if instance.remark:
            days = (
                _days_above_zero(bounds, values)
                if bounds.summed and over and not instance.short
                else instance.days
            )
            for units, worst, is_short in ((short, least, True), (over, most, instance.short)):
                if units:
                    yield (
                        instance.people,
                        Finding(
                            days, units, instance.remark(self.value, values.index(worst)), short=is_short
                        ),
                    )
            return

        def label(value: int) -> str:
            return instance.labels[values.index(value)] if instance.labels else instance.subject

        if short:
            detail = f"{show(least)} on {label(least)}; at least {show(bounds.low or 0)}"
            yield instance.people, Finding(instance.days, short, detail, short=True)
        if not over:
            return
        people, cap = instance.people, f"at most {show(bounds.high or 0)}"
        if bounds.spread:
            people = tuple(
                person for person, value in zip(people, values, strict=True) if value in (least, most)
            )
            detail = f"{label(most)} has {show(most)} and {label(least)} has {show(least)}; {cap} apart"
        elif instance.kind == "cover":
            detail = f"{show(most)} on {label(most)}; {cap}"
        elif bounds.high:
            (term,), (day,) = bounds.forms[0].terms, instance.days
            people = tuple(person for person in people if term.amounts[self._choices[person][day]])
            detail = f"share {instance.subject}"
        else:
            detail = f"{self._program.people[people[0]]} has no companion on {instance.subject}"
        yield people, Finding(instance.days, over, detail)

    def _headcount(self, people: tuple[int, ...], day: int) -> Counter[int]:
        if (people, day) not in self._headcounts:
            self._headcounts[people, day] = Counter(self._choices[person][day] for person in people)
        return self._headcounts[people, day]


def _days_above_zero(bounds: Range, values: Sequence[int]) -> Sequence[int]:
    return sorted(
        {form.terms[0].days[0] for form, value in zip(bounds.forms, values, strict=True) if value > 0}
    )
