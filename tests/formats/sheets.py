"""Seeded sheets that mix layouts, legends, languages and spellings, each with the roster that it shows."""

import csv
import random
from datetime import date, timedelta

import openpyxl
from babel.dates import format_date

NAMES = [
    "Ida Berg",
    "Jon Okoro",
    "Kai",
    "Léa Marchand",
    "Mo Haddad",
    "Nils Ek",
    "Oona Virtanen",
    "Pia",
    "Quim Sala",
]
TIMES = [(7 * 60, 15 * 60), (13 * 60 + 30, 21 * 60 + 30), (21 * 60, 7 * 60)]
LANGUAGES = {
    "en": (
        ["Early", "Late", "Night"],
        "ELN",
        "Name",
        "Shift",
        "Date",
        "Annual leave",
        "AL",
        "Week",
        "Start",
        "End",
    ),
    "de": (
        ["Früh", "Spät", "Nacht"],
        "FSN",
        "Mitarbeiter",
        "Dienst",
        "Datum",
        "Urlaub",
        "U",
        "KW",
        "Beginn",
        "Ende",
    ),
    "fr": (
        ["Matin", "Soir", "Nuit"],
        "MSN",
        "Nom",
        "Poste",
        "Date",
        "Congés",
        "CA",
        "Semaine",
        "Début",
        "Fin",
    ),
}
LAYOUTS = [
    "people",
    "people across",
    "duties",
    "duties across",
    "list",
    "weeks",
    "named weeks",
    "start and end",
]


def twelve(minute, marks):
    return f"{(minute // 60 - 1) % 12 + 1}{f'.{minute % 60:02}' * bool(minute % 60)}{marks[minute >= 720]}"


CLOCKS = [
    lambda m: f"{m // 60:02}:{m % 60:02}",
    lambda m: f"{m // 60:02}{m % 60:02}",
    lambda m: f"{m // 60}{m % 60:02}",
    lambda m: f"{m // 60}h{m % 60 or ''}",
    lambda m: twelve(m, "ap"),
    lambda m: twelve(m, ["am", "pm"]),
]


class Rota:
    """`source[person, date]` is a shift's number or "leave". `has_times` if it shows the times."""

    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.layout, self.language = LAYOUTS[seed % len(LAYOUTS)], chance.choice([*LANGUAGES, "en"])
        self.shifts, self.letters, self.who, self.duty, self.when, *rest = LANGUAGES[self.language]
        self.leave, self.leave_code, self.week, self.start, self.end = rest
        first = date(chance.randint(2019, 2029), chance.randint(1, 12), chance.randint(1, 28))
        first -= timedelta(first.weekday() * ("weeks" in self.layout))
        self.dates = [first + timedelta(n) for n in range(chance.choice([7, 14, 28]))]
        self.people = chance.sample(NAMES, chance.randint(5, 9))
        self.source = {}
        for day in self.dates:
            for number, person in enumerate(chance.sample(self.people, len(self.people))):
                if (
                    duty := number if number < 3 else chance.choice([0, 0, 1, "leave", None, None])
                ) is not None:
                    self.source[person, day] = duty
        self.clock, self.form = chance.choice(CLOCKS), chance.randrange(6)
        self.spelling = (
            "times" if self.layout == "start and end" else chance.choice(["code", "name", "times", "both"])
        )
        self.has_legend = self.spelling == "code" and chance.random() < 0.7
        self.has_times = self.has_legend or self.spelling in ("times", "both")
        self.rows = [
            [f"Plan {first.year}"],
            *getattr(self, self.layout.replace(" ", "_") + "_rows")(),
            [],
            *self.legend(),
        ]

    def __repr__(self):
        return "\n".join(",".join(map(str, row)) for row in self.rows)

    def times(self, duty):
        return "-".join(map(self.clock, TIMES[duty]))

    def cell(self, duty):
        if duty in (None, "leave"):
            return (self.leave_code if self.spelling == "code" else self.leave) if duty else ""
        both = f"{self.shifts[duty]} {self.times(duty)}"
        return {
            "code": self.letters[duty],
            "name": self.shifts[duty],
            "times": self.times(duty),
            "both": both,
        }[self.spelling]

    def day(self, day):
        forms = [None, "d.M.yyyy", "dd/MM/yyyy", "M/d/yyyy", "d MMMM yyyy", "EEE d MMM yyyy"]
        return format_date(day, forms[self.form], self.language) if self.form else str(day)

    def legend(self):
        if not self.has_legend:
            return []
        shifts = list(zip(self.letters, self.shifts, range(3), strict=True))
        if self.chance.random() < 0.5:
            return [
                *([f"{c} = {name} {self.times(n)}"] for c, name, n in shifts),
                [f"{self.leave_code} = {self.leave} (7.5 hrs)"],
            ]
        return [
            *([c, name, *map(CLOCKS[0], TIMES[n])] for c, name, n in shifts),
            [self.leave_code, self.leave],
        ]

    def names(self, duty, day):
        mark = self.chance.choice([", ", " / ", "; ", "\n"])
        return mark.join(person for person in self.people if self.source.get((person, day)) == duty)

    def line(self, person, dates):
        return [self.cell(self.source.get((person, day))) for day in dates]

    def people_rows(self):
        return [
            [self.who, *map(self.day, self.dates)],
            *([p, *self.line(p, self.dates)] for p in self.people),
        ]

    def duties_rows(self):
        rows = (
            [self.cell(duty), *(self.names(duty, day) for day in self.dates)] for duty in (0, 1, 2, "leave")
        )
        return [[self.chance.choice([self.duty, ""]), *map(self.day, self.dates)], *rows]

    def people_across_rows(self):
        return [[self.when, *self.people], *map(list, list(zip(*self.people_rows(), strict=True))[1:])]

    def duties_across_rows(self):
        return list(map(list, zip(*self.duties_rows(), strict=True)))

    def list_rows(self):
        rows = (
            [self.day(day), "Unit 4", person, self.cell(duty)] for (person, day), duty in self.source.items()
        )
        return [[self.when, "Site", self.who, self.duty], *rows]

    def _weeks(self, label, lines):
        weekdays = [format_date(day, "EEE", self.language) for day in self.dates[:7]]
        weeks = [self.dates[n : n + 7] for n in range(0, len(self.dates), 7)]
        number = "{0}-W{1:02}" if self.dates[0].month in (1, 12) else "{1}"
        return [
            [self.week, label, *weekdays],
            *([number.format(*w[0].isocalendar()), *row] for w in weeks for row in lines(w)),
        ]

    def weeks_rows(self):
        duties = (0, 1, 2, "leave")
        return self._weeks(
            self.duty, lambda week: ([self.cell(d), *(self.names(d, day) for day in week)] for d in duties)
        )

    def named_weeks_rows(self):
        return self._weeks(
            self.who, lambda week: ([person, *self.line(person, week)] for person in self.people)
        )

    def start_and_end_rows(self):
        def pair(duty):
            return [self.cell(duty), ""] if duty in (None, "leave") else map(self.clock, TIMES[duty])

        header = [self.who, *(text for day in self.dates for text in (self.day(day), ""))]
        lines = (
            [p, *(text for day in self.dates for text in pair(self.source.get((p, day))))]
            for p in self.people
        )
        return [header, ["", *[self.start, self.end] * len(self.dates)], *lines]

    def save(self, folder):
        if self.chance.random() < 0.7:
            with (path := folder / "rota.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file, delimiter=self.chance.choice(",;")).writerows(self.rows)
            return path
        book = openpyxl.Workbook()
        for row in self.rows:
            book.active.append([cell or None for cell in row])
        book.save(path := folder / "rota.xlsx")
        return path
