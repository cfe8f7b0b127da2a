"""A small ward kept in tables, and ways to run the command line on it."""

import json
import subprocess
import sys
from pathlib import Path

from click.testing import CliRunner

from rosterdsl.commands.group import main

CHECKOUT = Path(__file__).parents[2]
CLI = [sys.executable, str(CHECKOUT / "cli.py")]

FILES = {
    "ward.rules": """\
roster "Ward 3"
period 2027-03-01 to 2027-03-07
shift Early 06:30-14:30
shift Night 21:45-06:45
skill Registered, Lead
dates Holidays = 2027-03-04
contract FullTime { hours: at most person.cap }
for everyone { forbid Night then Early as "no early after a night" }
for Seniors { count of Night: at most 2 cost 10 as "few nights" }
for Zoë { run of work: at most 3 cost 4 }
staff from "staff.csv"
cover from "cover.csv"
requests from "requests.csv"
history from "history.csv"
""",
    "staff.csv": """\
staff,contract,skills,groups,cap
Ana,FullTime,"Registered, Lead",Seniors,45h
Zoë,FullTime,Registered,Seniors,37.5h
007,FullTime,Registered,,45h
NO,FullTime,,,45h
""",
    "cover.csv": """\
shift,start,end,days,by,min,max,cost,name
Early,,,Mon..Fri,,1,2,,earlies
Night,,,,Registered,1,1,,nights
,10:00,14:00,2027-03-03,,2,,20,ward round
""",
    "requests.csv": """\
staff,date,request,cost,paid
Ana,2027-03-02,off,5,
Zoë,2027-03-05,leave,,7.5
007,2027-03-03,Early,2,
NO,2027-03-06,not Early,,
""",
    "history.csv": """\
staff,2027-02-27,2027-02-28
Ana,Early,Night
Zoë,,Early
007,Night,
NO,,
""",
    "roster.csv": """\
staff,2027-03-01,2027-03-02,2027-03-03,2027-03-04,2027-03-05,2027-03-06,2027-03-07
Ana,Night,Night,,,Night,,
Zoë,,,Night,Night,,,
007,Early,,,,,Night,Night
NO,,Early,Early,Early,Early,,
""",
}
# What roster.csv costs: Ana's third night and her wish, 007's wish, and one too few at the ward round.
COST = 10 + 5 + 2 + 20


def write_ward(**replaced):
    """Writes the ward into the working directory; `staff="..."` takes the place of staff.csv."""
    for name, content in FILES.items():
        content = replaced.get(name.split(".")[0], content)
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def run_json(*arguments):
    result = run(*arguments, "--json")
    return result.exit_code, json.loads(result.stdout)


def run_process(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.run([*CLI, *map(str, arguments)], text=True, timeout=300, **options)
