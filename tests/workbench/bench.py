"""A small ward with awkward names, and the workbench on it through Flask's test client."""

from pathlib import Path

from rosterdsl.workbench.web.app import create_app
from rosterdsl.workbench.web.desk import Desk
from rosterdsl.workbench.web.guards import Gate

MARKUP, CHINESE, ARABIC, FORMULA = '<img src=x onerror="alert(1)">', "李明", "ليلى", "=1+1 {#}"
PEOPLE = ("Ana", MARKUP, CHINESE, ARABIC, FORMULA)
DATES = [f"2027-03-0{day}" for day in range(1, 8)]
BUNDLE = """\
# This period.
format: 1
name: Ward </title><b>3</b>
period: {first: 2027-03-01, last: 2027-03-07}
files: [ward.rules]  # in this order
tables:
  staff: staff.csv  # from payroll
"""
RULES = """\
# Agreed with the union.
shift Day 08:00-16:00
shift Night 22:00-06:00

cover Day: exactly 1 as "days"
cover Night: exactly 1 as "nights"
for everyone {
  forbid Night then Day as "<i>rest</i>"
  count of work: 2 to 3 cost 10 as "fair share"
}
"""
STAFF = f'staff\nAna\n"<img src=x onerror=""alert(1)"">"\n{CHINESE}\n{ARABIC}\n\'{FORMULA}\n'
LINES = ("Day,Day,Day,,,,", "Night,Night,Night,,,,", ",,,Day,Day,Day,", ",,,Night,Night,Night,", ",,,,,,Day")
ROSTER = "".join(
    f"{n},{line}\n" for n, line in zip(STAFF.splitlines(), [",".join(DATES), *LINES], strict=True)
)


def write_bundle(folder, roster=ROSTER, rules=RULES):
    """Its roster leaves the last night open."""
    folder = Path(folder)
    folder.mkdir(exist_ok=True)
    for name, text in {
        "bundle.yaml": BUNDLE,
        "ward.rules": rules,
        "staff.csv": STAFF,
        "roster.csv": roster,
    }.items():
        if text:
            (folder / name).write_bytes(text.encode())
    return folder


def cell(person, day, *shifts):
    duty = [[*shift.split("/"), None][:2] for shift in shifts]
    return {"person": person, "date": DATES[day], "duty": duty}


def files_in(folder):
    """But for the record of steps, which undo itself changes."""
    files = (path for path in folder.rglob("*") if path.is_file() and path.parent.name != ".undo")
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


class Tab:
    """As the page does, it names the revision that it last saw."""

    def __init__(self, folder, beside=None, month="", file="bundle.yaml"):
        self.folder, self.month = folder, month
        self.desk, self.gate = (beside.desk, beside.gate) if beside else (Desk(folder, file), Gate())
        self.gate.port = 8000
        self.client = create_app(self.desk, self.gate).test_client()
        self.state = {"revision": ""}
        self.look()

    def open(self, path, method="GET", **options):
        return self.client.open(path, method=method, base_url="http://127.0.0.1:8000", **options)

    def send(self, action, body=None, **query):
        query = {"month": self.month, "revision": self.state["revision"], **query}
        content = {"data": body} if isinstance(body, bytes) else {"json": body}
        method = "GET" if body is None else "POST"
        response = self.open(f"/{self.gate.token}/api/{action}", method, query_string=query, **content)
        old, self.state = self.state, (response.get_json(silent=True) or {}).get("state", self.state)
        personal = self.state["grid"]["personal"] if self.state.get("grid") else []
        for person, own in enumerate(personal):
            personal[person] = old["grid"]["personal"][person] if own is None else own
        return response

    def do(self, action, body=None, **query):
        response = self.send(action, {} if body is None else body, **query)
        assert response.status_code == 200, response.text
        return response.json

    def look(self):
        assert self.send("state").status_code == 200
        return self.state

    def solve(self, **order):
        self.do("solve", order)
        return self.wait()

    def wait(self):
        for search in self.desk.searches.values():
            search.wait()
        return self.look()["search"]

    def save(self, name, text):
        version = self.send("text", name=name).json["version"]
        return self.do("save", {"name": name, "text": text, "version": version})

    def line(self, person):
        grid = self.state["grid"]
        (own,) = (each for each in grid["people"] if each["name"] == person)
        return [grid["entries"][number]["label"] for number in own["line"]]
