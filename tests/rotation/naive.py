"""Random rules for small rings, each with its meaning written out plainly, and nothing of the product's.

A line is a string such as `EEN--`, read round and round. Its first day is the weekday `start`.
"""

import math
from itertools import product
from typing import NamedTuple

SHIFTS = {"E": "shift E 06:00-14:00", "N": "shift N 21:30-07:00"}
TIMES = {"E": (360, 840), "N": (1290, 1860)}
WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
HARD = math.inf


class Rule(NamedTuple):
    text: str
    cost: object  # of a line, or for cover of the rows


def runs(inside):
    """The places of each run; None if one fills the ring."""
    size = len(inside)
    if all(inside):
        return None
    found = []
    for first in range(size):
        if inside[first] and not inside[first - 1]:
            found.append([first])
            while inside[(found[-1][-1] + 1) % size]:
                found[-1].append((found[-1][-1] + 1) % size)
    return found


def rests(line, laps):
    """Each rest that starts in these laps, as (day of the shift before, from, until), in minutes."""
    days = range(laps.start * len(line), (laps.stop + 1) * len(line))
    worked = [
        (day, *(1440 * day + t for t in TIMES[line[day % len(line)]]))
        for day in days
        if line[day % len(line)] != "-"
    ]
    pairs = zip(worked, worked[1:], strict=False)
    return [(one[0], one[2], other[1]) for one, other in pairs if one[0] < laps.stop * len(line)]


class Drawing:
    """`week` is the days after which dates come round, and `days` the length of a line."""

    def __init__(self, random, shifts, week, days, start=0, dated=False):
        self.random, self.shifts, self.week, self.days = random, shifts, week, days
        self.start, self.dated = start, dated
        self.entries = {"work": shifts, "off": "-", **{s: s for s in shifts}, "not E": "-N"}

    def entry(self):
        return self.random.choice(list(self.entries.items()))

    def dates(self):
        """The words, and whether a day is among them."""
        draw = self.random.random()
        if draw < 0.5:
            return "", lambda day: True
        days = self.random.sample(range(self.week), self.random.randint(1, max(1, self.week // 2)))
        if self.dated and (draw < 0.8 or self.week > 7):
            words = [f"2027-03-{1 + self.start + day:02}" for day in days]
        else:
            words = [WEEKDAYS[(self.start + day) % 7] for day in days]
        return f" on {', '.join(words)}", lambda day: day % self.week in days

    def price(self, shapes=("", " flat", " squared")):
        """The words, the cost of some units, and the shape."""
        if self.random.random() < 0.35:
            return "", lambda units: HARD if units > 0 else 0, "hard"
        weight, shape = self.random.randint(1, 9), self.random.choice(shapes)
        power = {"": 1, " flat": 0, " squared": 2}[shape]
        return (
            f" cost {weight}{shape}",
            lambda units: weight * units**power if units > 0 else 0,
            shape.strip(),
        )

    def bound(self, most, hours=False, sides=("low", "high", "both"), shapes=("", " flat", " squared")):
        """The words, the cost of a value, and the cost of a run that never ends and holds so much."""
        low, high = sorted(self.random.randint(0, most) for _ in range(2))
        side, mark, unit = self.random.choice(sides), "h" * hours, 60 if hours else 1
        words = {
            "low": f"at least {low}{mark}",
            "high": f"at most {high}{mark}",
            "both": f"{low}{mark} to {high}{mark}",
        }
        price, of_units, shape = self.price(shapes)

        def cost(value):
            short = math.ceil((low * unit - value) / unit) if side != "high" else 0
            over = math.ceil((value - high * unit) / unit) if side != "low" else 0
            return of_units(short) + of_units(over)

        def endless(held):
            return 0 if side == "low" else HARD if shape == "squared" or held is None else of_units(held)

        return words[side] + price, cost, endless

    def windows(self):
        """The words, and the days of each window of one lap."""
        length, weeks = self.random.randint(2, 9), self.random.randint(1, 2)
        options = [(f" in any {length} days", [range(day, day + length) for day in range(self.days)])]
        if self.week % 7 == 0:
            mondays = range(-self.start % 7, self.days, 7)
            options.append((f" in any {weeks} weeks", [range(day, day + 7 * weeks) for day in mondays]))
            options.append((" per week", [range(day, day + 7) for day in mondays]))
        return self.random.choice(options)

    def saturdays(self):
        return range((5 - self.start) % 7, self.days, 7)

    def personal(self):
        kinds = [
            self.run,
            self.run,
            self.pattern,
            self.request,
            self.total,
            self.rest,
            self.stretch,
            self.peak,
        ]
        kinds += [self.longest_rest, self.matches, self.absence]
        kinds += [self.run_on_dates, self.one_of, self.counted, self.counted, self.by_the_clock]
        if self.week % 7 == 0:
            kinds += [self.weekend_run, self.weekend_count, self.whole_weekends]
        return self.random.choice(kinds)()

    def run(self):
        (name, held), (words, cost, endless) = self.entry(), self.bound(5)

        def of(line):
            found = runs([day in held for day in line])
            return endless(len(line)) if found is None else sum(cost(len(run)) for run in found)

        return Rule(f"run of {name}: {words}", of)

    def run_on_dates(self):
        (name, held), (on, is_on), (words, cost, endless) = self.entry(), self.dates(), self.bound(3)

        def of(line):
            inside = [duty in held for day, duty in enumerate(line) if is_on(day)]
            found = runs(inside)
            return endless(len(inside)) if found is None else sum(cost(len(run)) for run in found)

        return Rule(f"run of {name}{on}: {words}", of)

    def one_of(self):
        (name, held), (price, cost, _) = self.entry(), self.price([""])
        lengths = self.random.sample(range(1, 6), 2)

        def of(line):
            found = runs([day in held for day in line])
            return cost(1 if found is None else sum(len(run) not in lengths for run in found))

        return Rule(f"run of {name}: one of {lengths[0]}, {lengths[1]}{price}", of)

    def counted(self):
        """Runs or rests, in the whole ring or in windows."""
        (name, held), length = self.entry(), self.random.randint(1, 3)
        side = self.random.choice(["at least", "at most", "exactly", "under"])
        scope, windows = self.windows() if self.random.random() < 0.5 else ("", [range(self.days)])
        words, cost, _ = self.bound(2)

        def days_counted(line):
            if side == "under":
                ends = [(until - since, until // 1440) for _, since, until in rests(line, range(1))]
                return [day % len(line) for rest, day in ends if rest < 900 * length]
            found = runs([day in held for day in line]) or []
            if side == "at least":
                return [run[length - 1] for run in found if len(run) >= length]
            return [
                run[-1] for run in found if len(run) == length or (side == "at most" and len(run) < length)
            ]

        def of(line):
            counted = days_counted(line)
            return sum(cost(sum(day % len(line) in counted for day in days)) for days in windows)

        what = f"rests under {15 * length}h" if side == "under" else f"runs of {name} of {side} {length}"
        return Rule(f"count of {what}{scope}: {words}", of)

    def by_the_clock(self):
        length = self.random.choice([24, 60])
        words, cost, _ = self.bound(length // 2, hours=True, sides=["high"], shapes=[""])
        is_hard = "cost" not in words and self.random.random() < 0.7

        def worked(line, opens, closes):
            days = range(opens // 1440 - 1, closes // 1440 + 1)
            spans = [
                [1440 * d + t for t in TIMES[line[d % len(line)]]] for d in days if line[d % len(line)] != "-"
            ]
            return sum(max(0, min(b, closes) - max(a, opens)) for a, b in spans)

        def of(line):
            if not is_hard:
                return sum(cost(worked(line, 1440 * day, 1440 * day + 1440)) for day in range(len(line)))
            starts = (1440 * day + start for day in range(len(line)) for start, _ in TIMES.values())
            return cost(max(worked(line, opens, opens + 60 * length) for opens in starts))

        return Rule(f"hours {f'in any {length}h' if is_hard else 'per day'}: {words}", of)

    def pattern(self):
        steps = [(*self.entry(), *self.dates()) for _ in range(self.random.randint(2, 4))]
        price, cost, _ = self.price([""])
        text = " then ".join(name + on for name, _, on, _ in steps)

        def of(line):
            def matches(first):
                return all(line[d % len(line)] in s[1] and s[3](d) for d, s in enumerate(steps, first))

            return cost(sum(map(matches, range(len(line)))))

        return Rule(f"{'avoid' if price else 'forbid'} {text}{price}", of)

    def matches(self):
        words, cost, _ = self.bound(3)
        return Rule(
            f"matches of back: {words}",
            lambda line: cost(sum(line[day - 1] == "-" and line[day] == "E" for day in range(len(line)))),
        )

    def request(self):
        (name, held), (on, is_on), weight = self.entry(), self.dates(), self.random.randint(1, 4)
        return Rule(
            f"prefer {name}{on} cost {weight}",
            lambda line: weight * sum(is_on(day) and duty not in held for day, duty in enumerate(line)),
        )

    def absence(self):
        day, weight = self.random.randrange(self.week), self.random.randint(1, 9)
        on = f"2027-03-{1 + self.start + day:02}" if self.dated else WEEKDAYS[(self.start + day) % 7]
        return Rule(
            f"absent 05:00-06:30 on {on} cost {weight}",
            lambda line: (
                weight
                * sum((line[d] == "E") + (line[d - 1] == "N") for d in range(day, len(line), self.week))
            ),
        )

    def amounts(self):
        """The words, the amount of a day, and whether it is time."""
        on, is_on = self.dates()
        if self.random.random() < 0.5:
            return f"hours{on}", lambda day, duty: is_on(day) * {"E": 480, "N": 570, "-": 0}[duty], True
        name, held = self.entry()
        return f"count of {name}{on}", lambda day, duty: is_on(day) * (duty in held), False

    def total(self):
        name, amount, hours = self.amounts()
        scope, windows = self.windows() if self.random.random() < 0.7 else ("", [range(self.days)])
        words, cost, _ = self.bound(len(windows[0]) * (7 if hours else 1), hours)
        return Rule(
            f"{name}{scope}: {words}",
            lambda line: sum(
                cost(sum(amount(day, line[day % len(line)]) for day in days)) for days in windows
            ),
        )

    def stretch(self):
        name, amount, hours = self.amounts()
        words, cost, endless = self.bound(30 if hours else 4, hours, shapes=("", " flat"))

        def of(line):
            found = runs([day != "-" for day in line])
            return (
                endless(None)
                if found is None
                else sum(cost(sum(amount(d, line[d]) for d in run)) for run in found)
            )

        return Rule(f"{name} per stretch: {words}", of)

    def rest(self):
        words, cost, _ = self.bound(self.random.choice([20, 70]), hours=True)
        after = self.random.choice(["", f" after {self.shifts[-1]}", f" after last {self.shifts[-1]}"])
        after = after.replace("last", self.random.choice(["last", "2 or more"]))

        def of(line):
            def counts(day):
                if "more" in after:
                    near = [line[(day + n) % len(line)] == after[-1] for n in (-1, 0, 1)]
                    return near == [True, True, False]
                return not after or (
                    line[day] == after[-1]
                    and not ("last" in after and line[(day + 1) % len(line)] == after[-1])
                )

            return sum(cost(until - since) for day, since, until in rests(line, range(1)) if counts(day))

        return Rule(f"rest{after}: {words}", of)

    def peak(self):
        (name, held), (scope, windows), (words, cost, _) = self.entry(), self.windows(), self.bound(3)
        if self.random.random() < 0.5:
            return Rule(
                f"kinds of work{scope}: {words}",
                lambda line: sum(cost(len({line[d % len(line)] for d in days} - {"-"})) for days in windows),
            )

        def longest(line, days):
            return max(
                map(len, "".join("x" if line[d % len(line)] in held else " " for d in days).split(" "))
            )

        return Rule(
            f"longest run of {name}{scope}: {words}",
            lambda line: sum(cost(longest(line, w)) for w in windows),
        )

    def longest_rest(self):
        (scope, windows), uncut = self.windows(), self.random.random() < 0.5
        words, cost, _ = self.bound(60, hours=True, sides=["low"])

        def of(line):
            spans = [rest[1:] for rest in rests(line, range(-2, 2 + 20 // len(line)))] or [(-(10**9), 10**9)]
            total = 0
            for days in windows:
                opens, closes = 1440 * days.start, 1440 * days.stop
                inside = [
                    (a, b) if uncut else (max(a, opens), min(b, closes))
                    for a, b in spans
                    if a < closes and b > opens
                ]
                total += cost(max([0, *(b - a for a, b in inside)]))
            return total

        return Rule(f"longest rest{scope}{' uncut' * uncut}: {words}", of)

    def _weekends(self, line):
        return [line[day] != "-" or line[(day + 1) % len(line)] != "-" for day in self.saturdays()]

    def weekend_run(self):
        (words, cost, endless), kind = self.bound(2), self.random.choice(["worked", "off"])

        def of(line):
            found = runs([worked == (kind == "worked") for worked in self._weekends(line)])
            return endless(len(line) // 7) if found is None else sum(cost(len(run)) for run in found)

        return Rule(f"run of weekends {kind}: {words}", of)

    def weekend_count(self):
        weeks, (words, cost, _) = self.random.randint(0, 3), self.bound(3)

        def of(line):
            worked = self._weekends(line)
            if not weeks:
                return cost(sum(worked))
            return sum(cost(sum((worked * 4)[first : first + weeks])) for first in range(len(worked)))

        return Rule(f"count of weekends worked{f' in any {weeks} weeks' * bool(weeks)}: {words}", of)

    def whole_weekends(self):
        price, cost, _ = self.price([""])
        return Rule(
            f"run of work per weekend: at least 2{price}",
            lambda line: cost(
                sum((line[d] == "-") != (line[(d + 1) % len(line)] == "-") for d in self.saturdays())
            ),
        )

    def cover(self, people):
        """Its cost is of the rows: people, or the weeks of a rotation."""
        (on, is_on), (words, cost, _) = self.dates(), self.bound(people)
        days = [day for day in range(self.week) if is_on(day)]
        if self.random.random() < 0.3:
            return Rule(
                f"cover 03:00-05:00{on}: {words}",
                lambda rows: sum(cost(sum(row[day - 1] == "N" for row in rows)) for day in days),
            )
        name, held = self.entry()
        return Rule(
            f"cover {name}{on}: {words}",
            lambda rows: sum(cost(sum(row[day] in held for row in rows)) for day in days),
        )

    def lines(self):
        return map("".join, product(f"-{self.shifts}", repeat=self.days))

    def heading(self):
        return "\n".join([*map(SHIFTS.get, self.shifts), "pattern back = off then E", ""])
