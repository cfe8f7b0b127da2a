"""Call centres whose shifts the solver shapes: `python -m benchmarks.shapes PEOPLE WEEKS STEP BREAKS`."""

import math
import random
import sys
from datetime import date, timedelta

_BREAKS = ("break 30m in Flex longer than 6h after 3h to 5h", "break 15m in Flex after 1h to 2h30m paid")


def call_centre(people: int, weeks: int, step: int, breaks: int, seed: int = 0) -> str:
    chance, first = random.Random(seed), date(2027, 3, 1)
    dates, names = [first + timedelta(n) for n in range(7 * weeks)], [f"A{n:03}" for n in range(people)]
    full = 2 * people // 3
    lines = [
        f"period {first} to {dates[-1]}",
        f"shift Flex within 07:00-22:00 lasts 4h to 8h every {step}m",
        *_BREAKS[:breaks],
        "contract Full { hours per week: 32h to 38h cost 5 }",
        "contract Part { hours per week: 16h to 24h cost 5 }",
        f"staff {', '.join(names[:full])}: Full",
        f"staff {', '.join(names[full:])}: Part",
        "for everyone { rest: at least 11h; run of work: at most 5; count of work per week: at most 5 }",
    ]
    for name in names:
        away, weekday = chance.choice(["07:00-09:00", "18:00-22:00"]), f"{chance.choice(dates):%a}"
        lines.append(
            f"for {name} {{ prefer off on {chance.choice(dates)} cost 2; absent {away} on {weekday} }}"
        )
    for day in dates:
        for start in range(7 * 60, 22 * 60, step):
            peaks = sum(
                height * math.exp(-(((start / 60 - at) / 2.2) ** 2)) for at, height in ((10.5, 1), (16, 0.8))
            )
            need = (
                people
                * (0.1 + 0.41 * peaks)
                * (0.65 if day.weekday() > 4 else 1)
                * chance.uniform(0.93, 1.07)
            )
            times = "-".join("{:02}:{:02}".format(*divmod(at, 60)) for at in (start, start + step))
            lines.append(f'cover {times} on {day}: at least {round(need)} cost 10 as "too few"')
            lines.append(f'cover {times} on {day}: at most {round(need)} cost 1 as "too many"')
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(call_centre(*map(int, sys.argv[1:])), end="")
