"""Who may reach the workbench, and which files it may reach."""

import socket

import pytest

from rosterdsl.workbench.actions.uploads import MAX_UPLOAD_BYTES
from rosterdsl.workbench.web.server import listen
from tests.commands.ward import run
from tests.workbench.bench import BUNDLE, ROSTER, RULES, Tab, cell, files_in

SECRET = "staff Confidential\n"


@pytest.fixture
def outside(tmp_path):
    """A folder beside the bundle, whose name begins as the bundle's does."""
    folder = tmp_path / "ward-private"
    folder.mkdir()
    (folder / "secret.rules").write_text(SECRET)
    return folder


def test_every_route_needs_the_token(tab):
    before = files_in(tab.folder)
    routes = list(tab.client.application.url_map.iter_rules())
    assert len(routes) > 20
    for route in routes:
        path = route.rule.replace("<path:name>", "main.js")
        method = "POST" if "POST" in route.methods else "GET"
        for wrong in ("", "/wrong", f"/{tab.gate.token[:-1]}", "/ü"):
            assert tab.open(path.replace(f"/{tab.gate.token}", wrong), method, json={}).status_code == 403
    assert files_in(tab.folder) == before


@pytest.mark.parametrize(
    ("header", "value", "status"),
    [
        ("Host", "localhost:8000", 200),
        ("Host", "ward.example:8000", 403),
        ("Host", "127.0.0.1:8001", 403),
        ("Host", "127.0.0.1.example:8000", 403),
        ("Origin", "http://127.0.0.1:8000", 200),
        ("Origin", "http://127.0.0.1:8001", 403),
        ("Origin", "http://ward.example", 403),
        ("Origin", "null", 403),
    ],
)
def test_host_and_origin(tab, header, value, status):
    for action, method in (("state", "GET"), ("stop", "POST")):
        assert (
            tab.open(f"/{tab.gate.token}/api/{action}", method, headers={header: value}).status_code == status
        )


def test_the_address_for_the_browser_works_once(tab):
    path = tab.gate.address_for_once().removeprefix("http://127.0.0.1:8000")
    assert tab.gate.token not in path
    assert tab.open(path).location == f"/{tab.gate.token}/"
    assert tab.open(path).status_code == 403


def test_every_answer_has_the_policy_and_is_not_stored(tab):
    for path in (
        "/",
        *(f"/{tab.gate.token}/{rest}" for rest in ("", "api/state", "static/main.js", "nothing")),
    ):
        with tab.open(path) as response:
            policy = response.headers["Content-Security-Policy"]
            assert (
                "default-src 'none'" in policy
                and "frame-ancestors 'none'" in policy
                and "unsafe" not in policy
            )
            assert response.headers["Cache-Control"] == "no-store"


def test_it_listens_on_loopback_and_says_if_the_port_is_taken(ward):
    with listen(0) as listener:
        address, port = listener.getsockname()
        assert (listener.family, address) == (socket.AF_INET, "127.0.0.1")
        result = run("serve", ward, "--no-browser", "--port", port)
    assert result.exit_code == 2 and f"cannot listen on port {port}" in result.output


def test_a_missing_extra_and_a_file_that_is_no_bundle_are_explained(ward, monkeypatch):
    result = run("serve", ward / "staff.csv")
    assert result.exit_code == 2 and "rosterdsl translate" in result.output
    monkeypatch.setattr("rosterdsl.commands.serve.find_spec", lambda name: None)
    result = run("serve", ward)
    assert result.exit_code == 2 and "pip install 'rosterdsl[serve]'" in result.output


@pytest.mark.parametrize("statement", ["use", "staff from", "cover from", "requests from", "history from"])
@pytest.mark.parametrize("way", ["up", "absolute", "linked file", "linked folder", "missing"])
def test_no_line_reads_outside(tab, outside, statement, way):
    (tab.folder / "file.rules").symlink_to(outside / "secret.rules")
    (tab.folder / "folder").symlink_to(outside)
    name = {
        "up": "../ward-private/secret.rules",
        "absolute": outside / "secret.rules",
        "linked file": "file.rules",
        "linked folder": "folder/secret.rules",
        "missing": "../ward-private/secret.rule",
    }[way]
    text = f'{RULES}{statement} "{name}"\n'
    checked = tab.do("check", {"texts": {"ward.rules": text}})
    for answer in (checked, tab.save("ward.rules", text)["state"]):
        (found,) = answer["diagnostics"]
        assert "leads outside the bundle" in found["message"] and found["at"]["line"] == 11
        assert "Confidential" not in str(answer) and "closest" not in str(answer)
    assert tab.send("text", name=str(name)).status_code == 422


def test_the_command_line_still_reads_outside(tab, outside):
    tab.save("bundle.yaml", BUNDLE.replace("[ward.rules]", "[ward.rules, ../ward-private/secret.rules]"))
    assert "leads outside the bundle" in tab.state["diagnostics"][0]["message"]
    assert "people: 6" in run("check", tab.folder).output


@pytest.mark.parametrize(
    ("link", "action", "body"),
    [
        ("roster.csv", "change", {"cells": [cell("Ana", 6, "Night")]}),
        ("workbench.rules", "pin", {"cells": [cell("Ana", 0)]}),
        ("roster.ics", "download", {"kind": "ics"}),
        ("roster.before.csv", "take", {"name": "roster.before.csv"}),
    ],
)
@pytest.mark.parametrize("target", ["secret.rules", "absent"])
def test_no_link_is_followed_out(ward, outside, link, action, body, target):
    (ward / link).unlink(missing_ok=True)
    (ward / link).symlink_to(outside / target)
    tab = Tab(ward)
    response = tab.send(action, body)
    assert response.status_code == 422 and "leads outside the bundle" in response.text
    assert files_in(outside) == {"secret.rules": SECRET.encode()} and "Confidential" not in str(tab.state)


def test_a_search_writes_nothing_through_a_link(ward, outside):
    (ward / "roster.before.csv").symlink_to(outside / "secret.rules")
    assert "roster.new.csv" in Tab(ward).solve()["detail"]
    assert files_in(outside) == {"secret.rules": SECRET.encode()}


def test_no_request_names_a_file_outside(tab, outside):
    (outside / "bundle.yaml").write_text(BUNDLE)
    (tab.folder / "linked").symlink_to(outside)
    (tab.folder / "2027-03-08").symlink_to(outside)
    before = files_in(outside)
    for month in ("../ward-private", str(outside), "linked", "..", "\0"):
        assert tab.send("state", month=month).status_code == 422
    save = {"name": "../ward-private/secret.rules", "text": "", "version": ""}
    assert tab.send("save", save).status_code == tab.send("take", save).status_code == 422
    assert tab.open(f"/{tab.gate.token}/static/../web/guards.py").status_code == 404
    assert tab.do("next")["month"] == "2027-03-08-again"
    assert files_in(outside) == before


@pytest.mark.parametrize(
    ("given", "stored"),
    [
        ("../ward-private/x.csv", "x.csv"),
        ("..\\..\\Schicht März#1.CSV", "Schicht-März-1.csv"),
        ("staff.csv", "staff2.csv"),
        ("roster.csv", "loaded-roster.csv"),
        ("NUL.csv", "loaded-NUL.csv"),
        (".csv", "loaded.csv"),
    ],
)
def test_an_upload_stays_inside_and_replaces_nothing(tab, tmp_path, given, stored):
    before = files_in(tmp_path)
    tab.do("upload", b"staff,date,request\nAna,2027-03-05,leave\n", name=given, kind="requests")
    after = files_in(tmp_path)
    assert {name for name in after if after[name] != before.get(name)} == {
        "ward/bundle.yaml",
        f"ward/{stored}",
    }
    assert tab.line("Ana")[4] == "Lv"


def test_uploads_are_limited_in_size_and_kind(tab):
    before = files_in(tab.folder)
    assert tab.send("upload", b"," * (MAX_UPLOAD_BYTES + 1), name="big.csv").status_code == 413
    assert tab.send("upload", ROSTER.encode(), name="ward.rules").status_code == 422
    assert tab.send("upload", b"PK\x03\x04 is no workbook", name="ward.xlsx").status_code == 422
    assert files_in(tab.folder) == before


@pytest.mark.parametrize(
    ("action", "body"),
    [
        ("change", []),
        ("change", {"cells": []}),
        ("change", {"cells": [cell("Nobody", 0)]}),
        ("change", {"cells": [cell("Ana", 0, "Dusk")]}),
        ("change", {"cells": [{**cell("Ana", 0), "duty": [[[], {}]]}]}),
        ("pin", {"cells": [{"person": "Ana", "date": "2027-02-28"}]}),
        ("pin", {"cells": [{"person": "Ana", "date": "soon"}]}),
        ("leave", {"cells": [cell("Ana", 0)], "paid": -1}),
        ("leave", {"cells": [cell("Ana", 0)], "paid": 0, "code": "days"}),
        ("wish", {"cells": [cell("Ana", 0)], "shift": 'Day }\nuse "x"'}),
        ("solve", {"seconds": "long"}),
        ("solve", {"mend": True, "freezeUntil": "2030-01-01"}),
        ("next", {"until": "2027-03-01"}),
        ("stand_in", {"person": "Ana", "date": "2027-03-07"}),
        ("start", {}),
    ],
)
def test_a_bad_request_is_refused_and_changes_nothing(tab, action, body):
    before = files_in(tab.folder)
    response = tab.send(action, body)
    assert response.status_code == 422 and response.json["error"]
    assert files_in(tab.folder) == before


UNREADABLE = {
    "deep": b"[" * 100_000,
    "deep and whole": b'{"cells": ' + b"[" * 500 + b"]" * 500 + b"}",
    "surrogate": b'{"name": "\\ud800", "text": "", "version": "", "kind": "\\udfff"}',
    "surrogate as a key": b'{"texts": {"\\ud800": ""}}',
    "surrogate as bytes": b'{"name": "\xed\xa0\x80"}',
    "not UTF-8": b'{"name": "\xff"}',
    "long number": b'{"paid": ' + b"9" * 5000 + b"}",
    "no number": b'{"seconds": NaN}',
}


@pytest.mark.parametrize("body", UNREADABLE.values(), ids=UNREADABLE)
def test_what_is_no_sound_json_is_a_bad_request(tab, body):
    before, query = files_in(tab.folder), {"revision": tab.state["revision"]}
    for action in ("change", "leave", "solve", "check", "save", "take", "download", "next", "why"):
        path = f"/{tab.gate.token}/api/{action}"
        response = tab.open(path, "POST", query_string=query, data=body, content_type="application/json")
        assert response.status_code == 400, action
    assert files_in(tab.folder) == before


@pytest.mark.parametrize("odd", ["%00", "%ED%A0%80", "%FF", "x" * 5000, "a%0Ab.csv"])
def test_odd_text_in_an_address_is_no_failure_of_the_server(tab, odd):
    api = f"/{tab.gate.token}/api"
    paths = [
        f"/{odd}",
        f"/{tab.gate.token}/static/{odd}",
        f"{api}/state?month={odd}",
        f"{api}/text?name={odd}",
    ]
    assert all(400 <= tab.open(path).status_code < 500 for path in paths)
    for key in ("name", "kind"):
        path = f"{api}/upload?revision={tab.state['revision']}&{key}={odd}"
        assert 400 <= tab.open(path, "POST", data=b"x").status_code < 500
