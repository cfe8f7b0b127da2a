"""Lets in only the page that holds the token, and tells the browser to trust nothing else."""

from __future__ import annotations

import secrets

from flask import Flask, Response, abort, redirect, request
from werkzeug.wrappers import Response as AnyResponse

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Gate:
    """The token is the first part of every path. A cookie would also go to the other ports of this machine.

    A browser is started with the `ticket`, which leads to the token once: others can read its command line.
    """

    def __init__(self) -> None:
        self.token = secrets.token_urlsafe(24)
        self.ticket: str | None = None
        self.port = 0

    def address(self) -> str:
        return f"http://127.0.0.1:{self.port}/{self.token}/"

    def address_for_once(self) -> str:
        self.ticket = secrets.token_urlsafe(24)
        return f"http://127.0.0.1:{self.port}/{self.ticket}"

    def guard(self, app: Flask) -> None:
        app.before_request(self._admit)
        app.after_request(_with_headers)

    def _admit(self) -> AnyResponse | None:
        port = "" if self.port == 80 else f":{self.port}"
        host = request.headers.get("Host")
        if host not in (f"127.0.0.1{port}", f"localhost{port}"):
            abort(403, "The workbench answers only to its own address.")
        if request.headers.get("Origin") not in (None, f"http://{host}"):
            abort(403, "The workbench answers only to its own page.")
        given = request.path[1:].partition("/")[0].encode()
        if self.ticket and secrets.compare_digest(given, self.ticket.encode()):
            self.ticket = None
            return redirect(f"/{self.token}/")
        if not secrets.compare_digest(given, self.token.encode()):
            abort(403, "Open the address that `rosterdsl serve` printed. It is new at each start.")
        return None


def _with_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response
