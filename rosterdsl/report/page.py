"""The self-contained HTML page. The template escapes everything that it is given."""

from __future__ import annotations

import json
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from rosterdsl.formats.tables.duties import duty_text
from rosterdsl.report.as_json import roster_json
from rosterdsl.report.chart import chart_of
from rosterdsl.report.days import dates_text, day_text, leave_of, week_blocks
from rosterdsl.report.labels import Labels, times_text
from rosterdsl.report.marks import marks_of
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.summary import rule_totals, verdict

_DAYS_ON_A_PAGE = 35


def page_text(outcome: Outcome) -> str:
    labels = Labels(outcome.problem)
    rules = rule_totals(outcome.report)
    duties = {duty for line in outcome.roster.lines.values() for duty in line}
    places = {shift: place for place, shift in enumerate(labels.shifts)}
    posts = {each.post for duty in duties for each in duty}
    saved = {"roster": roster_json(outcome)}
    return _template().render(
        outcome=outcome,
        verdict=verdict(outcome),
        saved=json.dumps(saved, separators=(",", ":")),
        blocks=week_blocks(outcome.dates, _DAYS_ON_A_PAGE),
        day_classes=[_day_classes(outcome, day) for day in range(len(outcome.dates))],
        labels=labels,
        posts={post: label for post, label in labels.posts.items() if post in posts},
        cells={duty: (labels.of(duty), duty_text(duty), places[duty[0].shift]) for duty in duties if duty},
        leave=leave_of(outcome.problem),
        marks=marks_of(outcome),
        changed={(each.person, (each.date - outcome.dates[0]).days): each for each in outcome.changes},
        rules=rules,
        numbers={total.rule: number for number, total in enumerate(rules, 1)},
        chart=chart_of(outcome.result) if outcome.result else None,
    )


def _day_classes(outcome: Outcome, day: int) -> str:
    date = outcome.dates[day]
    classes = {
        "monday": date.weekday() == 0,
        "weekend": date.weekday() >= 5,
        "holiday": date in outcome.holidays,
    }
    return " ".join(name for name, applies in classes.items() if applies)


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("rosterdsl.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"dates": dates_text, "day": day_text, "duty": duty_text, "times": times_text}
    return environment.get_template("page.html")
