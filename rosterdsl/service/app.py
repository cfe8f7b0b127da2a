"""The routes of the service."""

from __future__ import annotations

import hmac
import json
import threading
import time
from collections.abc import Iterator
from typing import Any

from flask import Flask, Response, abort, jsonify, request
from jsonschema import Draft202012Validator
from werkzeug.exceptions import HTTPException

from rosterdsl.model.diagnostics import Diagnostic, Position, Source
from rosterdsl.report.diagnostics import diagnostic_json
from rosterdsl.service.description import NOT_ON_A_CLUSTER, REQUESTS, description
from rosterdsl.service.jobs import ENDED, Busy, Crashed, Jobs, Json

MOST_BYTES = 16 * 2**20
MOST_STREAMS = 24
_LOOK_EVERY, _HEARTBEAT = 0.1, 50  # seconds, and looks


def _refusal(status: int, code: str, *messages: str) -> Response:
    found = [
        diagnostic_json(Diagnostic(code, text[:300], Position(Source("<request>")))) for text in messages[:20]
    ]
    response = jsonify(status="error", diagnostics=found)
    response.status_code = status
    response.headers.extend({401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "5"}}.get(status, {}))
    return response


def _body(task: str) -> Json:
    try:
        body: Json = json.loads(request.get_data(), parse_constant=lambda word: int(word))
        faults = [
            f"{'.'.join(map(str, one.path)) or 'the body'}: {one.message}"
            for one in Draft202012Validator(REQUESTS[task]).iter_errors(body)
        ]
    except (ValueError, RecursionError):
        abort(_refusal(400, "bad-json", "the body is not JSON, or is nested too deeply"))
    if faults:
        abort(_refusal(422, "bad-request", *faults))
    # JSON Schema takes 2.0 for a whole number.
    body["options"] = {
        k: int(v) if isinstance(v, float) and v.is_integer() else v
        for k, v in body.get("options", {}).items()
    }
    return body


def create_app(jobs: Jobs, token: str) -> Flask:
    app, streams = Flask(__name__, static_folder=None), threading.Semaphore(MOST_STREAMS)
    app.config["MAX_CONTENT_LENGTH"] = MOST_BYTES
    app.json.sort_keys = False  # type: ignore[attr-defined]

    @app.before_request
    def admit() -> Response | None:
        given = request.headers.get("Authorization", "").encode(errors="replace")
        if not hmac.compare_digest(given, f"Bearer {token}".encode(errors="replace")):
            return _refusal(401, "no-token", "send the header `Authorization: Bearer TOKEN`")
        job = (request.view_args or {}).get("job")
        return _refusal(404, "unknown-job", "there is no such job") if job and not jobs.exists(job) else None

    app.register_error_handler(
        HTTPException, lambda error: error.response or _refusal(error.code, "bad-request", error.name)
    )
    app.register_error_handler(Busy, lambda _: _refusal(429, "busy", "the queue is full"))
    app.register_error_handler(
        Crashed, lambda error: _refusal(500, "crashed", f"there is no answer: {error}")
    )
    app.get("/v1/openapi.json")(description)

    @app.post("/v1/jobs")
    def submit() -> Any:
        body = _body("jobs")
        if jobs.caps.scheduler and (local := [key for key in NOT_ON_A_CLUSTER if key in body["options"]]):
            return _refusal(422, "bad-request", f"options.{local[0]}: this service's jobs run on a cluster")
        if jobs.is_full:
            raise Busy
        if (checked := jobs.answer("check", body))["status"] == "error":
            return checked, 422
        job = jobs.submit(body)
        return jobs.status(job), 202, {"Location": f"/v1/jobs/{job}"}

    @app.post("/v1/<any(check, score, 'stand-in', swap, why, staffing):task>")
    def answer(task: str) -> Any:
        reply = jobs.answer(task, _body(task))
        return reply, 422 if reply.get("status") == "error" else 200

    @app.get("/v1/jobs/<job>")
    def status(job: str) -> Json:
        return jobs.status(job)

    @app.post("/v1/jobs/<job>/stop")
    def stop(job: str) -> Any:
        jobs.stop(job)
        return jobs.status(job), 202

    @app.delete("/v1/jobs/<job>")
    def delete(job: str) -> Any:
        jobs.delete(job)
        return "", 204

    @app.get("/v1/jobs/<job>/events")
    def events(job: str) -> Response:
        if not streams.acquire(blocking=False):  # each takes one of the server's threads
            raise Busy
        response = Response(
            _events(jobs, job), mimetype="text/event-stream", headers={"Cache-Control": "no-store"}
        )
        response.call_on_close(streams.release)
        return response

    return app


def _events(jobs: Jobs, job: str) -> Iterator[str]:
    sent = looks = 0
    while jobs.exists(job):
        has_ended, progress = jobs.state(job) in ENDED, jobs.progress(job)
        yield from (f"event: progress\ndata: {json.dumps(point)}\n\n" for point in progress[sent:])
        if has_ended:
            yield f"event: end\ndata: {json.dumps(jobs.status(job))}\n\n"
            return
        if looks % _HEARTBEAT == 0:  # only a write finds out that the client has gone
            yield ":\n\n"
        sent, looks = len(progress), looks + 1
        time.sleep(_LOOK_EVERY)
