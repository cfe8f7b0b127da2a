"""The routes. Each takes a request apart, calls one action, and answers with the month as it then is."""

from __future__ import annotations

import io
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from flask import Blueprint, Flask, Response, abort, g, request, send_file, send_from_directory
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from rosterdsl.model.diagnostics import InputError
from rosterdsl.model.limits import MAX_WEIGHT
from rosterdsl.model.selectors import MINUTES_A_DAY
from rosterdsl.questions.stand_ins.answer import stand_in
from rosterdsl.questions.why.answer import why
from rosterdsl.workbench.actions import cells, downloads, editing, periods, uploads
from rosterdsl.workbench.actions.searching import Order
from rosterdsl.workbench.store.draft import Draft
from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.store.saving import Refusal, Stale
from rosterdsl.workbench.views.answers import reason_json, stand_ins_json
from rosterdsl.workbench.views.search import search_json
from rosterdsl.workbench.views.state import state_json
from rosterdsl.workbench.views.words import Json, diagnostics_json, local
from rosterdsl.workbench.web.desk import Desk
from rosterdsl.workbench.web.forms import Form, parsed
from rosterdsl.workbench.web.guards import Gate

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
    for looking in (api.state, api.pulse, api.text):
        routes.get(f"/api/{looking.__name__}")(looking)
    acting: Sequence[Callable[[], Json | Response]] = (
        *(api.change, api.pin, api.unpin, api.leave, api.sick, api.wish, api.withdraw, api.undo, api.redo),
        *(api.solve, api.stop, api.stand_in, api.why, api.check, api.save),
        *(api.upload, api.take, api.download, api.next, api.start),
    )
    for action in acting:
        routes.post(f"/api/{action.__name__}")(action)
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


class _Api:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk

    def state(self) -> Json:
        with self._opened() as month:
            return self._state(month)

    def pulse(self) -> Json:
        with self._opened() as month:
            return {"revision": month.revision, "search": search_json(self._desk.searches.get(month))}

    def change(self) -> Json:
        with self._changing() as month:
            draft = month.workable()
            cells.set_duties(month, {each.cell(draft): each.duty(draft) for each in _form().each("cells")})
            return self._state(month)

    def pin(self) -> Json:
        return self._on_cells(cells.pin)

    def unpin(self) -> Json:
        return self._on_cells(cells.unpin)

    def sick(self) -> Json:
        return self._on_cells(cells.mark_sick)

    def withdraw(self) -> Json:
        return self._on_cells(cells.withdraw)

    def leave(self) -> Json:
        form = _form()
        paid, code = (
            form.number("paid", 0, MINUTES_A_DAY),
            form.get("code", str) if form.has("code") else None,
        )
        return self._on_cells(lambda month, places: cells.give_leave(month, places, paid, code))

    def wish(self) -> Json:
        form = _form()
        against, cost = form.flag("against"), form.number("cost", 1, MAX_WEIGHT) if form.has("cost") else None
        return self._on_cells(
            lambda month, places: cells.wish(month, places, form.entry(month.workable()), against, cost)
        )

    def undo(self) -> Json:
        with self._changing() as month:
            return self._state(month, [f"Undone: {month.undo()}"])

    def redo(self) -> Json:
        with self._changing() as month:
            return self._state(month, [f"Redone: {month.redo()}"])

    def solve(self) -> Json:
        form = _form()
        order = Order(
            form.number("seconds", 1, _LONGEST_SEARCH) if form.has("seconds") else None,
            form.flag("mend"),
            form.date("freezeUntil") if form.has("freezeUntil") else None,
            form.flag("relax"),
        )
        with self._changing() as month:
            self._desk.start_search(month, order)
            return self._state(month)

    def stop(self) -> Json:
        self._desk.stop()
        return self.state()

    def stand_in(self) -> Json:
        draft, cell, stop = self._question()
        is_open = _form().has("duty")  # the shift has left the grid already, and is put back to ask about
        roster = cells.with_duties(draft.roster, {cell: _form().duty(draft)} if is_open else {})
        return stand_ins_json(stand_in(draft.problem, roster, *cell, stop=stop), is_open)

    def why(self) -> Json:
        draft, cell, stop = self._question()
        return reason_json(why(draft.problem, draft.roster, *cell, day_off=True, stop=stop), draft)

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
        name, kind, data = request.args.get("name", ""), request.args.get("kind"), request.get_data()
        if kind and kind not in uploads.KINDS:
            abort(400, f"There is no table `{kind}`.")
        with self._changing() as month:
            if not month.is_bundle:
                return self._state(month, periods.start_from_roster(month, name, data))
            return self._state(month, uploads.load_file(month, name, data, kind))

    def take(self) -> Json:
        with self._changing() as month:
            uploads.take_spare(month, _form().get("name", str))
            return self._state(month)

    def download(self) -> Response:
        if (kind := _form().get("kind", str)) not in downloads.KINDS:
            abort(400, f"There is no output `{kind}`.")
        with self._opened() as month:
            search = self._desk.searches.get(month)
            name, data = downloads.output(month, kind, search.result_for(month.revision) if search else None)
        return send_file(io.BytesIO(data), "application/octet-stream", as_attachment=True, download_name=name)

    def next(self) -> Json:
        until = _form().date("until") if _form().has("until") else None
        with self._changing() as month:
            folder, remarks = periods.move_on(month, self._desk.root, until)
        return {"month": folder.name, "remarks": remarks}

    def start(self) -> Json:
        with self._changing() as month:
            periods.start_from_example(month)
            return self._state(month)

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
        """Only if the page that asks shows the files as they are."""
        with self._opened() as month:
            self._desk.require_idle(month)
            month.expect(request.args.get("revision", ""))
            yield month

    def _question(self) -> tuple[Draft, cells.Cell, threading.Event]:
        """It is answered outside the lock, so that the page stays alive meanwhile."""
        with self._changing() as month:
            draft = month.workable()
            if not draft.exists:
                raise Refusal("There is no roster to ask about yet.")
            return draft, _form().cell(draft), self._desk.start_question()

    def _on_cells(self, action: Callable[[Month, Sequence[cells.Cell]], None]) -> Json:
        with self._changing() as month:
            action(month, _form().cells(month.workable()))
            return self._state(month)

    def _state(self, month: Month, remarks: Sequence[str] = ()) -> Json:
        search, seen = self._desk.searches.get(month), request.args.get("revision", "")
        state = state_json(month, self._desk.month_names(), search, seen)
        return {"state": state, "remarks": [local(remark, month.folder) for remark in remarks]}
