"""The requests that change a period's files, by their routes. Each may give remarks for the manager."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from rosterdsl.model.limits import MAX_WEIGHT
from rosterdsl.model.selectors import MINUTES_A_DAY
from rosterdsl.workbench.actions import cells, periods, ruling, staffing, versions
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.web.forms import Form

Step = Callable[[Month, Form], Sequence[str] | None]


def _change(month: Month, form: Form) -> None:
    draft = month.workable()
    cells.set_duties(month, {each.cell(draft): each.duty(draft) for each in form.each("cells")})


def _leave(month: Month, form: Form) -> None:
    draft, paid = month.workable(), form.number("paid", 0, MINUTES_A_DAY)
    days = {each.cell(draft): 0 if each.flag("unpaid") else paid for each in form.each("cells")}
    cells.give_leave(month, days, form.get("code", str) if form.has("code") else None)


def _wish(month: Month, form: Form) -> None:
    draft, cost = month.workable(), form.number("cost", 1, MAX_WEIGHT) if form.has("cost") else None
    cells.wish(month, form.cells(draft), form.entry(draft), form.flag("against"), cost)


def _rule(month: Month, form: Form) -> None:
    """A new one has the `number` of its sentence in the catalogue, and an old one its `key`."""
    weight, priority = (
        form.number(key, 1, MAX_WEIGHT) if form.has(key) else None for key in ("weight", "priority")
    )
    terms = ruling.Terms(
        tuple(map(str, form.get("who", list))), form.get("slots", dict), weight, form.text("name"), priority
    )
    if form.has("key"):
        ruling.change(month, form.get("key", str), terms)
    else:
        ruling.add(month, form.number("number", 0, MAX_WEIGHT), terms)


def _exception(month: Month, form: Form) -> None:
    ruling.make_exception(month, form.get("key", str), form.get("person", str), form.get("slots", dict))


def _on_cells(action: Callable[[Month, Sequence[cells.Cell]], None]) -> Step:
    return lambda month, form: action(month, form.cells(month.workable()))


STEPS: Mapping[str, Step] = {
    "change": _change,
    "leave": _leave,
    "wish": _wish,
    "pin": _on_cells(cells.pin),
    "unpin": _on_cells(cells.unpin),
    "sick": _on_cells(cells.mark_sick),
    "withdraw": _on_cells(cells.withdraw),
    "undo": lambda month, _: [month.turn("undo")],
    "redo": lambda month, _: [month.turn("redo")],
    "start": lambda month, _: periods.start_from_example(month),
    "publish": lambda month, _: versions.publish(month),
    "freeze": lambda month, form: versions.freeze(month, form.date("until") if form.has("until") else None),
    "keep": lambda month, form: versions.keep(month, form.get("name", str)),
    "take": lambda month, form: versions.take(month, form.get("name", str)),
    "catch_up": lambda month, _: periods.catch_up(month),
    "people": lambda month, form: staffing.save_people(month, form.rows("rows")),
    "shifts": lambda month, form: staffing.save_shifts(month, form.rows("rows")),
    "demand": lambda month, form: staffing.save_demand(month, form.rows("rows")),
    "rule": _rule,
    "exception": _exception,
    "switch": lambda month, form: ruling.switch(month, form.get("key", str), form.flag("isOn")),
    "drop": lambda month, form: ruling.remove(month, form.get("key", str)),
    "discard": lambda month, form: versions.discard(month, form.get("name", str)),
}
