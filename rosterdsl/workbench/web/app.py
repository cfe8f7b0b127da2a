"""The routes. Each takes a request apart, calls one action, and answers with the month as it then is."""

from __future__ import annotations

import io
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from flask import Blueprint, Flask, Response, abort, g, request, send_file, send_from_directory
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from rosterdsl.loading.bundles.marks import SICK, Mark
from rosterdsl.loading.next_period.dates import following
from rosterdsl.model.diagnostics import InputError
from rosterdsl.questions.stand_ins.answer import stand_in
from rosterdsl.questions.why.answer import why
from rosterdsl.report.characters import printable
from rosterdsl.report.page.days import goes_by_the_clock
from rosterdsl.report.page.html import day_picture
from rosterdsl.workbench.actions import cells, downloads, editing, periods, uploads, versions
from rosterdsl.workbench.actions.searching import Order
from rosterdsl.workbench.store.draft import Draft
from rosterdsl.workbench.store.month import Month, Stage
from rosterdsl.workbench.store.rules import digest
from rosterdsl.workbench.store.saving import Refusal, Stale
from rosterdsl.workbench.views.answers import covered_json, pinned_json, reason_json, stand_ins_json
from rosterdsl.workbench.views.loading import loading_json
from rosterdsl.workbench.views.search import search_json
from rosterdsl.workbench.views.setup import setup_json
from rosterdsl.workbench.views.sheet import sheet_json
from rosterdsl.workbench.views.state import state_json
from rosterdsl.workbench.views.statement import statement_json
from rosterdsl.workbench.views.versions import comparison_json
from rosterdsl.workbench.views.words import Json, diagnostics_json, local
from rosterdsl.workbench.web.desk import Desk
from rosterdsl.workbench.web.forms import Form, parsed
from rosterdsl.workbench.web.guards import Gate
from rosterdsl.workbench.web.steps import STEPS, Step

_STATIC = Path(__file__).parents[1] / "static"
# Windows may have it that a script is plain text, and a browser would then not run it.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml", ".html": "text/html"}
_LONGEST_SEARCH = 24 * 3600


def create_app(desk: Desk, gate: Gate) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = uploads.MAX_UPLOAD_BYTES
    app.json.sort_keys = False  # type: ignore[attr-defined]
    gate.guard(app)
    routes, api = Blueprint("workbench", __name__, url_prefix=f"/{gate.token}"), _Api(desk)
    routes.get("/")(_static)
    routes.get("/static/<path:name>")(_static)
    for looking in (api.state, api.pulse, api.text, api.compare, api.setup, api.statement, api.day):
        routes.get(f"/api/{looking.__name__}")(looking)
    acting: Sequence[Callable[[], Json | Response]] = (
        *(api.solve, api.stop, api.stand_in, api.why, api.check, api.save),
        *(api.upload, api.preview, api.download, api.next, api.remove),
    )
    for action in acting:
        routes.post(f"/api/{action.__name__}")(action)
    for name, step in STEPS.items():
        routes.post(f"/api/{name}", endpoint=name)(partial(api.step, step))
    app.register_blueprint(routes)
    for kind in (Refusal, InputError, OSError, HTTPException):
        app.register_error_handler(kind, api.refused)
    return app


def _static(name: str = "index.html") -> Response:
    return send_from_directory(_STATIC, name, mimetype=_TYPES.get(Path(name).suffix))


def _form() -> Form:
    if not request.is_json:
        abort(415, "The request should be JSON.")
    if "form" not in g:
        g.form = Form(parsed(request.get_data()))
    form: Form = g.form
    return form


def _loading(month: Month) -> uploads.Loading:
    name, kind = request.args.get("name", ""), request.args.get("kind")
    if kind and kind not in uploads.KINDS:
        abort(400, f"There is no table `{kind}`.")
    return uploads.loading(month, name, request.get_data(), kind, bool(request.args.get("replace")))


def _corrections() -> tuple[str, dict[str, str]]:
    """How a first sheet is to be read, and what its codes mean."""
    meanings = Form({"meanings": parsed(request.args.get("meanings", "{}").encode())}).texts("meanings")
    return request.args.get("reading", ""), meanings


class _Api:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._latest: tuple[str, str, Json] = "", "", {}  # a request, the revision that it left, its answer

    def state(self) -> Json:
        with self._opened() as month:
            return self._state(month)

    def pulse(self) -> Json:
        with self._opened() as month:
            return {"revision": month.revision, "search": search_json(self._desk.searches.get(month))}

    def compare(self) -> Json:
        with self._opened() as month:
            return comparison_json(month)

    def setup(self) -> Json:
        with self._opened() as month:
            return setup_json(month, self._desk.month_before(month))

    def statement(self) -> Json:
        with self._opened() as month:
            return statement_json(month.workable(Stage.DRAFT), request.args.get("person") or None)

    def day(self) -> Response:
        with self._opened() as month:
            outcome, day = month.workable().outcome, request.args.get("day", 0, int)
            if not (goes_by_the_clock(outcome.problem) and 0 <= day < len(outcome.dates)):
                abort(404, "There is no such day to show.")
            return Response(printable(day_picture(outcome, day)), mimetype="image/svg+xml")

    def step(self, step: Step) -> Json:
        form = _form() if request.get_data() else Form({})
        return self._once(lambda month: {"remarks": step(month, form)})

    def solve(self) -> Json:
        """A roster that is published is mended, unless `mend` is false."""
        form = _form()
        seconds = form.number("seconds", 1, _LONGEST_SEARCH) if form.has("seconds") else None

        def start(month: Month) -> Json:
            mend = form.flag("mend") if form.has("mend") else month.stage >= Stage.PUBLISHED
            order = Order(seconds, mend, form.flag("relax"))
            self._desk.require_idle()
            if mend and form.has("freezeUntil"):
                versions.freeze(month, form.date("freezeUntil"))
            self._desk.start_search(month, order)
            return {}

        return self._once(start)

    def stop(self) -> Json:
        self._desk.stop()
        return self.state()

    def stand_in(self) -> Json:
        """With a `duty`, or on a sick day, the shift has left the grid already, and is put back to ask."""
        draft, cell, marks, stop = self._question()
        sick = [mark for mark in marks if mark.rule.name == SICK]
        own = (cells.missed_duty(draft, mark) for mark in sick if (mark.person, mark.day) == cell)
        missed = () if cells.duty_at(draft.roster, cell) else next(own, ())
        duty = _form().duty(draft) if _form().has("duty") else missed
        roster = cells.with_duties(draft.roster, {cell: duty} if duty else {})
        is_filled = duty == missed and cell not in cells.open_shifts(draft, sick)
        if duty and (is_filled or cells.overfills(draft, roster, cell[1])):
            return covered_json(cell, duty, cells.working(draft.roster, cell[1], duty))
        return stand_ins_json(stand_in(draft.problem, roster, *cell, stop=stop), bool(duty), draft)

    def why(self) -> Json:
        seconds = _form().number("seconds", 1, _LONGEST_SEARCH) if _form().has("seconds") else None
        draft, cell, marks, stop = self._question()
        if pin := next((mark for mark in marks if mark.is_pin and (mark.person, mark.day) == cell), None):
            return pinned_json(pin, draft)
        answer = why(draft.problem, draft.roster, *cell, day_off=True, time_limit=seconds, stop=stop)
        return reason_json(answer, draft)

    def text(self) -> Json:
        with self._opened() as month:
            text, version = editing.opened(month, request.args.get("name", ""))
            return {"text": text, "version": version}

    def check(self) -> Json:
        with self._opened() as month:
            rules = editing.tried(month, _form().texts("texts"))
            return {"diagnostics": diagnostics_json(rules.diagnostics, month.folder)}

    def save(self) -> Json:
        name, text, version = (_form().get(key, str) for key in ("name", "text", "version"))
        with self._opened() as month:
            return {"version": editing.save_text(month, name, text, version), **self._state(month)}

    def upload(self) -> Json:
        def load(month: Month) -> Json:
            if month.stage is Stage.EMPTY:
                name = request.args.get("name", "")
                return {
                    "remarks": periods.start_from_roster(month, name, request.get_data(), *_corrections())
                }
            return {"remarks": _loading(month).save(month)}

        return self._once(load)

    def preview(self) -> Json:
        """What `upload` would do."""
        with self._opened() as month:
            if month.stage is Stage.EMPTY:
                path, (reading, meanings) = (
                    uploads.place_for(month.folder, request.args.get("name", "")),
                    _corrections(),
                )
                return sheet_json(path, periods.stated_as(path, reading), request.get_data(), meanings)
            return loading_json(_loading(month), month)

    def download(self) -> Response:
        if (kind := _form().get("kind", str)) not in downloads.KINDS:
            abort(400, f"There is no output `{kind}`.")
        with self._opened() as month:
            search = self._desk.searches.get(month)
            result = search.result_for(month.revision) if search else None
            name, data = downloads.output(
                month, kind, self._desk.title_of(month), result, _form().text("person")
            )
        return send_file(io.BytesIO(data), "application/octet-stream", as_attachment=True, download_name=name)

    def next(self) -> Json:
        until = _form().date("until") if _form().has("until") else None

        def move_on(month: Month) -> Json:
            first = following(month.workable(Stage.DRAFT).problem.period).first
            if (name := self._desk.month_starting(first)) is not None:
                return {"month": name, "remarks": ["This period had been started already."]}
            folder, remarks = periods.move_on(month, self._desk.root, until)
            return {"month": folder.name, "remarks": remarks}

        return self._once(move_on)

    def remove(self) -> Json:
        with self._changing() as month:
            remark = periods.remove(month, self._desk.root)
            self._desk.forget(month)
            return {"month": self._desk.month_names()[-1], "remarks": [remark]}

    def refused(self, error: Exception) -> tuple[Json | str, int] | Response:
        folder = self._desk.root / request.args.get("month", "")
        match error:
            case InputError():
                found = diagnostics_json(error.diagnostics, folder)
                return {
                    "error": "That could not be done, and nothing has changed.",
                    "diagnostics": found,
                }, 422
            case RequestEntityTooLarge():
                return {"error": f"The limit is {uploads.MAX_UPLOAD_BYTES // 2**20} MB."}, 413
            case HTTPException():
                return Response(error.description, error.code, mimetype="text/plain")
            case OSError():
                return {"error": local(f"{error.filename or 'The bundle'}: {error.strerror}", folder)}, 422
        return {"error": local(str(error), folder)}, 409 if isinstance(error, Stale) else 422

    @contextmanager
    def _opened(self) -> Iterator[Month]:
        with self._desk.opened(request.args.get("month", "")) as month:
            yield month

    @contextmanager
    def _changing(self) -> Iterator[Month]:
        with self._opened() as month:
            self._require_current(month)
            yield month

    def _once(self, act: Callable[[Month], Json]) -> Json:
        """A request that comes again, naming the revision before it, only gets its answer again."""
        asked = digest([request.full_path.encode(), request.get_data()])
        with self._opened() as month:
            search = self._desk.searches.get(month)
            has_acted = request.args.get("revision") != month.revision or (search and search.running)
            if not (has_acted and self._latest[:2] == (asked, month.revision)):
                self._require_current(month)
                answer = act(month)
                self._latest = asked, month.revision, answer
            answer = self._latest[2]
            return answer | self._state(month, answer.get("remarks") or ())

    def _require_current(self, month: Month) -> None:
        """Only a page that shows the files as they are may change them."""
        self._desk.require_idle(month)
        month.expect(request.args.get("revision", ""))

    def _question(self) -> tuple[Draft, cells.Cell, list[Mark], threading.Event]:
        """It is answered outside the lock, so that the page stays alive meanwhile."""
        with self._changing() as month:
            draft, marks = month.workable(Stage.DRAFT), list(cells.own_marks(month).values())
            return draft, _form().cell(draft), marks, self._desk.start_question()

    def _state(self, month: Month, remarks: Sequence[str] = ()) -> Json:
        desk, seen = self._desk, request.args.get("revision", "")
        state = state_json(month, desk.title_of(month), desk.month_names(), desk.searches.get(month), seen)
        return {"state": state, "remarks": [local(remark, month.folder) for remark in remarks]}
