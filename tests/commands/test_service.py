"""`rosterdsl api`, with every reply held to its own OpenAPI description."""

import json
import re
import time

import pytest
from jsonschema import validate

from benchmarks.wards import KINDS
from rosterdsl.service.app import create_app
from rosterdsl.service.description import description
from rosterdsl.service.jobs import ENDED, Caps, Jobs

RULES = "period 2027-03-01 to 2027-03-02\nshift Day 08:00-16:00\ncover Day: exactly 1\n"
SMALL = {"rules": RULES, "tables": {"staff": [{"staff": "Ana"}, {"staff": "Bo"}]}}
ENDLESS = {"rules": KINDS["speed"](0), "options": {"time_limit": 600}}
ROSTER = [{"staff": "Ana", "date": f"2027-03-0{n}", "shift": "Day"} for n in (1, 2)]


class Service:
    def __init__(self, folder, queue=4):
        self.jobs = Jobs(folder, Caps(workers=1, threads=1, queue=queue, seconds=600, megabytes=4096))
        self.client = create_app(self.jobs, "secret").test_client()

    def call(self, method, path, status, body=None, token="secret"):
        reply = self.client.open(path, method=method, json=body, headers={"Authorization": f"Bearer {token}"})
        assert reply.status_code == status, reply.text
        route = re.sub(r"jobs/\w+", "jobs/{id}", path)
        content = description()["paths"][route][method.lower()]["responses"][str(status)].get("content")
        if content:
            validate(reply.json or reply.text, content[reply.mimetype]["schema"])
        return reply

    def submit(self, body):
        return self.call("POST", "/v1/jobs", 202, body).headers["Location"]

    def when(self, job, is_ready=lambda status: status["state"] in ENDED):
        while not is_ready(status := self.call("GET", job, 200).json):
            assert status["state"] not in ENDED, status
            time.sleep(0.05)
        return status


@pytest.fixture
def service(tmp_path):
    yield (made := Service(tmp_path, queue=1))
    made.jobs.close()


def test_a_job_completes_streams_survives_a_restart_and_is_deleted(service, tmp_path):
    job = service.submit(SMALL)
    events = service.call("GET", f"{job}/events", 200).text
    ended = json.loads(events.split("event: end\ndata: ")[1])
    assert "event: progress" in events and ended["result"]["status"] == "optimal"
    assert len(ended["result"]["assignments"]) == 2
    service.jobs.close()
    again = Service(tmp_path)
    assert again.call("GET", job, 200).json == ended
    again.call("DELETE", job, 204)
    again.call("GET", job, 404)


def test_an_infeasible_problem_is_a_completed_job(service):
    status = service.when(service.submit(SMALL | {"rules": RULES.replace("exactly 1", "exactly 3")}))
    assert (status["state"], status["result"]["status"]) == ("completed", "infeasible")


def test_a_full_queue_refuses_a_crash_fails_one_job_and_a_stop_keeps_the_roster(service):
    first, second = service.submit(ENDLESS), service.submit(ENDLESS)
    service.call("POST", "/v1/jobs", 429, SMALL)
    service.when(first, lambda status: status["state"] == "running")
    service.jobs._open[first.rpartition("/")[2]].kill()
    assert service.when(first)["state"] == "failed"
    early = service.when(second, lambda status: status["result"])["result"]["cost"]
    service.call("POST", f"{second}/stop", 202)
    status = service.when(second)
    assert status["state"] == "completed" and status["result"]["cost"] <= early


def test_nothing_answers_without_the_token(service):
    for path, methods in description()["paths"].items():
        for method in set(methods) - {"parameters"}:
            service.call(method.upper(), path.replace("{id}", "abc"), 401, {}, token="wrong")
    assert service.call("GET", "/v1/openapi.json", 200).json == description()


@pytest.mark.parametrize("line", ['use "{}"', 'staff from "{}"', 'history from "{}"'])
def test_a_job_can_name_no_file(service, tmp_path, line):
    (path := tmp_path / "private.csv").write_text("staff\nHidden")
    reply = service.call("POST", "/v1/jobs", 422, SMALL | {"rules": RULES + line.format(path.as_posix())})
    assert "Hidden" not in reply.text and reply.json["diagnostics"]


@pytest.mark.parametrize(
    "body", [{}, SMALL | {"options": {"speed": 2}}, SMALL | {"options": {"freeze_until": "2027-13-01"}}]
)
def test_a_bad_request_is_refused_with_diagnostics(service, body):
    assert service.call("POST", "/v1/jobs", 422, body).json["diagnostics"]


@pytest.mark.parametrize(
    "task, options, key, value",
    [
        ("score", {}, "hard", 0),
        ("swap", {"a": "Ana", "b": "Bo", "date": "2027-03-01"}, "cost_change", 0),
        ("stand-in", {"person": "Ana", "date": "2027-03-01"}, "proven", True),
        ("why", {"person": "Ana", "date": "2027-03-01"}, "shift", "Day"),
    ],
)
def test_questions_are_answered_directly(service, task, options, key, value):
    body = SMALL | {"tables": SMALL["tables"] | {"roster": ROSTER}, "options": options}
    assert service.call("POST", f"/v1/{task}", 200, body).json[key] == value
