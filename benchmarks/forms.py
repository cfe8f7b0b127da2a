"""What each form of rule costs in speed: `python -m benchmarks.forms [--time-limit 60] [FORM ...]`.

Each is added to the 30-person month of `wards/speed.py`, with eight hours' leeway on its exact hours. Those
alone take the whole minute, and would hide what a form costs.
"""

from __future__ import annotations

import argparse
import time
from collections.abc import Iterator

import rosterdsl
from benchmarks.wards.speed import speed_ward
from rosterdsl.loading.parser import parse_problem


def _everyone(*rules: str) -> str:
    return "for everyone {\n" + "\n".join(rules) + "\n}"


FORMS = {
    "none": "",
    "week starts": "week starts Sun",
    "blocks": _everyone("hours per 2 weeks from 2027-01-04: at most 76h"),
    "year": _everyone(
        "count of off on Sun per year: at least 15",
        "carry count of off on Sun: 2",
        "count of Night per year: at most 14",
        "carry count of Night: 10",
    ),
    "between": _everyone("hours between 00:00-06:00 in any 2 weeks: at most 20h"),
    "per day": _everyone("hours per day: at most 9h"),
    "in any 168h": _everyone("hours in any 168h: at most 48h"),
    "in any 168h, priced": _everyone("hours in any 168h: at most 48h cost 2"),
    "+1": """
        shift Call 06:00-10:00+1 paid 16h
        cover Call on Sat: exactly 2
        cover Call on Sun..Fri: exactly 0
        cover Call by Registered on Sun..Fri instead: exactly 0
    """,
    "standby": "shift Home 17:00-08:00 standby\ncover Home: exactly 1\n"
    + _everyone("count of Home: at most 2"),
    "equal counts": "for PartTime { count of Early: exactly count of Late cost 5 }",
    "share of a count": _everyone("count of Night: at most 30% of count of work"),
    "count of runs": _everyone("count of runs of off of at least 3: at least 2 cost 10"),
    "count of rests": _everyone("count of rests under 16h: at most 2 cost 10"),
    "rests made up": _everyone("count of rests over 72h: at least count of rests under 16h"),
    "run on dates": "dates Red = Sun, 2027-03-26, 2027-03-29\n" + _everyone("run of work on Red: at most 2"),
    "weekends off": _everyone("run of weekends off: at most 2 cost 10"),
    "one of": _everyone("run of Night closed at start: one of 2, 4 cost 10"),
    "rest after a run": _everyone("rest after 3 or more Night: at least 60h"),
    "needs": _everyone("each work on Sun needs off on Mon..Fri within 14 days"),
    "needs, nights": _everyone("each Night needs off within 5 days"),
    "breaches": _everyone('count of breaches of "wishes": at most 0 cost 5 squared'),
    "uncut": _everyone("longest rest in any 7 days uncut: at least 36h"),
    "paid request": "for N01, N05, N09, N22 { prefer leave on 2027-03-08..2027-03-10 paid 7h30m cost 20 }",
    "total": "total of hours among PartTime: at most 950h",
    "average": "average of hours between 22:00-05:00 among FullTime: at most 21h cost 50",
    "share of cover": "cover each work by Registered: at least 60%",
    "instead": "cover Early on 2027-03-03 instead: exactly 4",
    "shared shifts": "shared shifts among N01, N04, N07, N10, N13, N16: at most 3",
    "paid absence": "for N01, N05, N09, N22, N26 { absent 08:00-12:00 on 2027-03-08, 2027-03-22 paid 4h }",
    "cost by person": _everyone("prefer not Night on Fri cost person.target / 20h"),
    "posts": "cover Early/Lead: exactly 1\ncover Late/Registered: at least 2\n"
    + _everyone("kinds of posts per week: at most 1"),
}


def ward_with(form: str, seed: int = 0) -> str:
    leeway = "person.target - 8h to person.target + 8h"
    lines = speed_ward(seed).replace("exactly person.target", leeway).splitlines()
    named = (line.replace("cost 5 }", 'cost 5 as "wishes" }') for line in lines)
    return "\n".join([*named, FORMS[form], ""])


def measured(form: str, seconds: float, threads: int | None) -> tuple[float | None, rosterdsl.Result]:
    """The seconds to the first roster, reading and compiling included, and the result."""
    started, found = time.perf_counter(), []

    def note(_: object, roster: rosterdsl.Roster | None) -> None:
        if roster and not found:
            found.append(time.perf_counter() - started)

    problem = parse_problem(ward_with(form))
    result = rosterdsl.solve(problem, time_limit=seconds, threads=threads, on_progress=note)
    return found[0] if found else None, result


def table(forms: list[str], seconds: float, threads: int | None) -> Iterator[str]:
    measured("none", 1, threads)  # loads the kernels
    yield "| Form | First roster | Cost | Bound | Gap |\n|---|--:|--:|--:|--:|"
    gaps = []
    for form in forms:
        first, result = measured(form, seconds, threads)
        gaps.append(1.0 if result.gap is None else result.gap)
        when = result.status if first is None else f"{first:.1f} s"
        yield f"| {form} | {when} | {result.cost} | {result.bound} | {gaps[-1]:.1%} |"
    yield f"\nMean gap {sum(gaps) / len(gaps):.1%}, worst {max(gaps):.1%}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("forms", nargs="*", metavar="FORM", help=f"any of: {'; '.join(FORMS)}")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--threads", type=int)
    options = parser.parse_args()
    if unknown := set(options.forms) - set(FORMS):
        parser.error(f"unknown form: {', '.join(sorted(unknown))}")
    for row in table(options.forms or list(FORMS), options.time_limit, options.threads):
        print(row, flush=True)
