"""Workplaces of any size and mix of rules, each built round a planted roster.

`python -m benchmarks.workplaces SEED [STAFF]` prints one. A rule is hard only if the planted roster keeps it,
so there is always a roster, and its cost is known.
"""

import random
import sys
from collections import Counter
from datetime import date, timedelta

import rosterdsl

_SHIFTS = (
    {"Early": "07:00-15:00", "Late": "13:30-21:30", "Night": "21:00-07:15"},
    {"Early": "07:00-19:30", "Night": "19:00-07:30"},
    {
        "Early": "06:00-14:00",
        "Mid": "09:00-17:30",
        "Long": "08:00-20:30",
        "Late": "14:00-22:00",
        "Night": "22:00-06:00",
    },
)
_OWN = (
    "run of work: 2 to 5",
    "run of off: at least 2",
    "run of Night: 2 to 4",
    "run of Night: one of 2, 4",
    "run of work per weekend: at least 2",
    "run of weekends worked: at most 2",
    "count of weekends worked in any 4 weeks: at most 2",
    "count of work per week: at most 5",
    "count of Night in any 14 days: at most 5",
    "count of runs of off of at least 3: at least 2",
    "count of rests under 13h per week: at most 1",
    "hours in any 7 days: at most 55h",
    "hours in any 168h: at most 60h",
    "hours per week: at most 50h",
    "hours between 22:00-06:00 in any 14 days: at most 48h",
    "kinds of work per week: at most 2",
    "rest after last Night: at least 46h",
    "longest rest in any 7 days: at least 35h",
    "longest run of off in any 14 days: at least 2",
)
_TEAM = (
    "spread of count of Night among everyone: at most 2",
    "spread of count of weekends worked among everyone: at most 1",
    "spread of hours among everyone: at most 16h",
    "spread of count of work per week among Senior: at most 2",
    "total of count of work on Sun among Senior: at most {sundays}",
    "cover Night by Senior: at least 1",
    "cover Early by Senior: at least 30%",
    "cover 14:00-15:00 on Mon..Fri: at least {noon}",
    "shared shifts among P0, P1, P2: at most {sundays}",
    "apart P1, P3, P5",
    "together P2 with Senior",
)


def workplace(seed: int, staff: int | None = None) -> tuple[str, int]:
    """Its rules, and what the planted roster costs."""
    chance = random.Random(seed)
    shifts, people, days = (
        chance.choice(_SHIFTS),
        chance.choice([12, 20, 35, 60, 100]),
        chance.choice([14, 28, 31, 42, 56, 91]),
    )
    people = staff or people
    first = date(2027, 3, 1) + timedelta(chance.choice([0, 0, 3]))
    lines = {f"P{n}": _line(chance, list(shifts), days) for n in range(people)}
    on_shift = Counter(
        (first + timedelta(day), shift) for line in lines.values() for day, shift in enumerate(line) if shift
    )
    head = [
        f"period {first} to {first + timedelta(days - 1)}",
        *(f"shift {name} {times}" for name, times in shifts.items()),
        "skill Senior",
        f"staff {', '.join(list(lines)[1::2])}",
        f"staff {', '.join(list(lines)[::2])}: skills Senior",
        "for everyone { rest: at least 11h }",
    ]
    for (day, shift), count in sorted(on_shift.items()):
        head += [
            f"cover {shift} on {day}: at least {count * 3 // 4}",
            f"cover {shift} on {day}: exactly {count} cost 20",
        ]
    for person, line in lines.items():
        worked, wish = sum(map(bool, line)), first + timedelta(chance.randrange(days))
        away = first + timedelta(chance.choice([day for day, shift in enumerate(line) if not shift]))
        head += [
            f"for {person} {{ count of work: {worked - 1} to {worked + 1} cost 15 }}",
            f"for {person} {{ leave on {away}; prefer off on {wish} cost 3 }}",
        ]
    team = (
        rule.format(sundays=days * people // 25, noon=people // 3)
        for rule in chance.sample(_TEAM, chance.randint(1, 4))
    )
    drawn = [
        *(f"for everyone {{ {rule} TERMS }}" for rule in chance.sample(_OWN, chance.randint(3, 8))),
        *(f"{rule} TERMS" for rule in team),
    ]
    planted = rosterdsl.Roster(
        first,
        {who: tuple((rosterdsl.Assignment(s),) if s else () for s in line) for who, line in lines.items()},
    )

    def text(terms: list[str]) -> str:
        return (
            "\n".join([*head, *(rule.replace("TERMS", own) for rule, own in zip(drawn, terms, strict=True))])
            + "\n"
        )

    priced = [f"cost {chance.choice([1, 3, 5, 10])} as R{n}" for n in range(len(drawn))]
    report = rosterdsl.score(rosterdsl.loads(text(priced)), planted)
    assert not report.hard
    return text(
        [own if report.by_rule.get(f"R{n}") or chance.random() < 0.3 else "" for n, own in enumerate(priced)]
    ), report.cost


def _line(chance: random.Random, shifts: list[str], days: int) -> list[str]:
    """Blocks of one shift, with days off between them."""
    line: list[str] = []
    while len(line) < days + 7:
        line += [chance.choice([*shifts, shifts[0]])] * chance.randint(2, 4) + [""] * chance.randint(2, 3)
    return line[(start := chance.randrange(7)) : start + days]


if __name__ == "__main__":
    rules, cost = workplace(*map(int, sys.argv[1:]))
    print(f"# The planted roster costs {cost}.\n{rules}", end="")
