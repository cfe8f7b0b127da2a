"""The OpenAPI description. Requests are checked against it."""

from __future__ import annotations

from typing import Any

from rosterdsl import __version__

Schema = dict[str, Any]

_TEXT: Schema = {"type": "string"}
_FLAG: Schema = {"type": "boolean"}
_DATE: Schema = {"type": "string", "pattern": r"^\d{4}-\d\d-\d\d$"}
_ROWS: Schema = {"type": "array", "items": {"type": "object"}}
_SECONDS: Schema = {"type": "number", "exclusiveMinimum": 0}


def _whole(least: int, most: int) -> Schema:
    return {"type": "integer", "minimum": least, "maximum": most}


def _closed(*required: str, **properties: Schema) -> Schema:
    return _object(*required, **properties) | {"additionalProperties": False}


def _object(*required: str, **properties: Schema) -> Schema:
    return {
        "type": "object",
        "required": list(required),
        "properties": properties,
    }


def _or_null(schema: Schema) -> Schema:
    return {"anyOf": [schema, {"type": "null"}]}


def _request(has_roster: bool = False, needs: tuple[str, ...] = (), **options: Schema) -> Schema:
    kinds = ("staff", "cover", "requests", "history", "availability", "published", *["roster"] * has_roster)
    repair = {"freeze_until": _DATE, "fewest_changes": _FLAG, "change_cost": _whole(0, 10**12)}
    return _closed(
        "rules",
        *["tables"] * has_roster,
        *["options"] * bool(needs),
        rules={"type": ["string", "object"], "description": "Rule text, or a mapping in the YAML format"},
        tables=_closed(*["roster"] * has_roster, **dict.fromkeys(kinds, _ROWS)),
        options=_closed(*needs, **repair, **options),
    )


_LIMITS = {"time_limit": _SECONDS, "threads": _whole(1, 256)}
_CELL = {"person": _TEXT, "date": _DATE, **_LIMITS}
_SEARCH = {
    **_LIMITS,
    "work_limit": _whole(1, 10**9),
    "seed": _whole(0, 2**31 - 1),
    "gap": {"type": "number", "minimum": 0, "exclusiveMaximum": 1},
    "patience": _SECONDS,
    "relax": _FLAG,
}
NOT_ON_A_CLUSTER = ("gap", "patience", "relax")
REQUESTS = {
    "jobs": _request(False, (), **_SEARCH),
    "check": _request(),
    "score": _request(True),
    "stand-in": _request(
        True, ("person", "date"), **_CELL, shift=_TEXT, chains=_whole(0, 20), change_from=_DATE
    ),
    "swap": _request(True, ("a", "b", "date"), a=_TEXT, b=_TEXT, date=_DATE, other_date=_DATE),
    "why": _request(True, ("person", "date"), **_CELL, day_off=_FLAG, whole_day=_FLAG),
    "staffing": _request(False, ("like",), **_LIMITS, like=_TEXT, further=_whole(0, 100)),
}

_NUMBER = _or_null({"type": "integer"})
_DIAGNOSTICS = {"type": "array", "items": _object("severity", "code", "message", code=_TEXT, message=_TEXT)}
_MOMENT = _or_null(_TEXT)
_ASSIGNMENT = _object(
    "staff",
    "date",
    "shift",
    "post",
    "start",
    "end",
    "paid_minutes",
    "breaks",
    staff=_TEXT,
    date=_DATE,
    shift=_TEXT,
    start=_MOMENT,
    end=_MOMENT,
    paid_minutes=_NUMBER,
    breaks=_ROWS,
)
_SCORED = {
    "cost": _NUMBER,
    "hard": _NUMBER,
    "breaches": _ROWS,
    "assignments": {"type": "array", "items": _ASSIGNMENT},
}
_STATUS = {"enum": ["optimal", "feasible", "infeasible", "unknown"]}
_PROGRESS = _object("seconds", "cost", "bound", seconds={"type": "number"}, cost=_NUMBER, bound=_NUMBER)
_JOB = _closed(
    *("id", "state", "progress", "result", "error"),
    id=_TEXT,
    state={"enum": ["queued", "running", "completed", "failed"]},
    progress=_or_null(_PROGRESS),
    result=_or_null(_object("status", "bound", *_SCORED, status=_STATUS, bound=_NUMBER, **_SCORED)),
    error=_or_null(_TEXT),
)
_REFUSAL = _object("status", "diagnostics", status={"const": "error"}, diagnostics=_DIAGNOSTICS)
_REFUSALS = {
    "400": "The body is not JSON",
    "401": "The bearer token is missing or wrong",
    "404": "There is no such job",
    "413": "The body is too large",
    "422": "Bad input",
    "429": "The queue is full",
    "500": "The process ended with no answer",
}


def _reply(text: str, schema: Schema | None, kind: str = "application/json") -> Schema:
    return {"description": text, **({"content": {kind: {"schema": schema}}} if schema else {})}


def _operation(summary: str, replies: Schema, body: Schema | None = None) -> Schema:
    codes = ("400", "401", "413", "422", "429", "500") if body else ("401", "404")
    given = (
        {"requestBody": {"required": True, "content": {"application/json": {"schema": body}}}} if body else {}
    )
    return {
        "summary": summary,
        **given,
        "responses": replies | {code: _reply(_REFUSALS[code], _REFUSAL) for code in codes},
    }


def description() -> Schema:
    job = {"parameters": [{"name": "id", "in": "path", "required": True, "schema": _TEXT}]}
    answers = {
        "check": _object("status", "diagnostics", diagnostics=_DIAGNOSTICS),
        "score": _object(*_SCORED, **_SCORED),
    }
    events = _reply("A `progress` event for each gain, and last the job as `end`", _TEXT, "text/event-stream")
    paths = {
        "/v1/jobs": {"post": _operation("Queue a search", {"202": _reply("Queued", _JOB)}, REQUESTS["jobs"])},
        "/v1/jobs/{id}": job
        | {
            "get": _operation("The job, with its best roster so far", {"200": _reply("The job", _JOB)}),
            "delete": _operation("End the job, and forget it", {"204": _reply("Deleted", None)}),
        },
        "/v1/jobs/{id}/stop": job
        | {"post": _operation("Stop, and keep the roster", {"202": _reply("Stopping", _JOB)})},
        "/v1/jobs/{id}/events": job | {"get": _operation("Follow the job", {"200": events})},
        "/v1/openapi.json": {"get": _operation("This description", {"200": _reply("OpenAPI", _object())})},
    }
    for task in list(REQUESTS)[1:]:
        reply = _reply(f"What `rosterdsl {task} --json` prints", answers.get(task, _object()))
        paths[f"/v1/{task}"] = {"post": _operation(f"As `rosterdsl {task}`", {"200": reply}, REQUESTS[task])}
    return {
        "openapi": "3.1.0",
        "info": {"title": "rosterdsl", "version": __version__},
        "components": {"securitySchemes": {"token": {"type": "http", "scheme": "bearer"}}},
        "security": [{"token": []}],
        "paths": paths,
    }
