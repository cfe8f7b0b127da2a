"""The exported model, as CBC's own program reads and solves it."""

import re
import subprocess
from pathlib import Path

import cbcbox
import pytest

import rosterdsl
from rosterdsl.export import programme
from rosterdsl.export.formulation import integer_programme
from rosterdsl.export.writing import model_text
from rosterdsl.formats.solver_solutions import read_solver_solution
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.diagnostics import InputError
from tests.language.helpers import run
from tests.properties.agreements import Agreement
from tests.properties.brute_force import BruteForce
from tests.properties.generator import MOST_ROSTERS, Case
from tests.properties.naive import Naive

pytestmark = pytest.mark.usefixtures("scratch")

WEEK = "period 2027-03-01 to 2027-03-07\nshift Day 07:00-19:00\n"


def cbc_optimum(path, *options):
    """None if there is no solution. The values are left in `model.sol`."""
    Path("model.sol").unlink(missing_ok=True)
    command = [
        cbcbox.cbc_bin_path(),
        path,
        *options,
        "-preprocess",
        "off",
        "-solve",
        "-solution",
        "model.sol",
    ]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    verdict = Path("model.sol").read_text().partition("\n")[0]
    if "nfeasible" in verdict:
        return None
    assert verdict.startswith("Optimal"), log
    return round(float(verdict.split()[-1]))


def exported_optimum(problem, suffix=".mps", *options):
    Path(f"model{suffix}").write_text(model_text(integer_programme(problem), suffix))
    return cbc_optimum(f"model{suffix}", *options)


def check_against_the_engine(case, suffix, *options):
    best, ours = exported_optimum(case.problem, suffix, *options), rosterdsl.solve(case.problem, threads=1)
    assert (ours.status, ours.cost) == ("infeasible" if best is None else "optimal", best), case
    if best is not None:
        roster = read_solver_solution(Path("model.sol"), case.problem)
        assert Naive(case.problem).score(roster)[:2] == (0, best), case
    return best


@pytest.mark.parametrize("kind", [Case, Agreement])
def test_the_optimum_is_that_of_brute_force(kind):
    for seed in range(12):
        case = kind(seed)
        assert exported_optimum(case.problem, (".mps", ".lp")[seed % 2]) == BruteForce(case).least_cost(), (
            case
        )


@pytest.mark.parametrize("kind", [Case, Agreement])
def test_cbc_agrees_with_the_engine_beyond_brute_force(kind):
    drawn = (kind(seed, tiny=False, hard=0.05) for seed in range(60))
    cases = [c for c in drawn if c.days <= 9 and len(c.duties) ** (3 * c.days) > MOST_ROSTERS][:8]
    optima = [check_against_the_engine(case, (".mps", ".lp")[n % 2]) for n, case in enumerate(cases)]
    assert len(set(optima) - {None, 0}) >= 3


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize(
    ("rules", "cost"),
    [
        ("for Ana { hours: at most 1h cost 1 squared }", 83**2),
        ("for Ana { count of Day: at most 2 cost 3 squared }", 3 * 5**2),
        (
            "for Ana { run of Day: at most 6 cost 999999937 squared; count of Day: at most 0 cost 1 }",
            999999944,
        ),
        ("for Ana { count of Day: at least 9 cost 2 }", 4),
        ("for Ana { forbid Day on Tue }", None),
    ],
)
def test_squares_constants_and_impossibilities(rules, cost, suffix):
    problem = parse_problem(f"{WEEK}staff Ana\ncover Day: exactly 1\n{rules}")
    assert exported_optimum(problem, suffix) == cost


@pytest.mark.parametrize(
    "head", ["rotation 3 weeks", "period 2027-03-01 to 2027-03-14 repeats\nstaff A, B, C"]
)
def test_rings(head):
    problem = parse_problem(
        f"{head}\nshift Day 07:00-19:00\ncover Day: exactly 2\n"
        "for everyone { run of off: at least 3 cost 2; run of work: at most 3 cost 5 }"
    )
    best = exported_optimum(problem)
    report = rosterdsl.score(problem, read_solver_solution(Path("model.sol"), problem))
    assert (report.hard, report.cost) == (0, best) == (0, rosterdsl.solve(problem, threads=1).cost) != (0, 0)


@pytest.mark.parametrize("name", ["model.mps", "model.LP"])
def test_any_names_go_out_readably_and_come_back(name):
    people = ["Ana", "Zoë Li", "Zoe Li", "Zoe_Li", "李明", "王芳", "x" * 70, "x" * 71, "e1"]
    staff = ", ".join(f'"{person}"' for person in people)
    Path("ward.rules").write_text(
        f'{WEEK}shift "Früh-1" 05:00-06:00\ndouble "Früh-1" + Day\nskill "In charge"\n'
        f'staff {staff}: skills "In charge"\ncover Day/"In charge": exactly 9\n'
        'cover "Früh-1": at least 10 cost 3\nfor everyone { run of work: at most 6 cost 1 as "off" }'
    )
    assert run("translate", "ward.rules", "-o", name).exit_code == 0
    text = Path(name).read_text(encoding="ascii")
    assert "works.Ana.2027_03_01.Day@In_charge~1" in text and max(map(len, text.split())) <= 100
    assert cbc_optimum(Path(name).rename(name.lower())) == 30
    scored = run("score", "ward.rules", "model.sol")
    assert scored.exit_code == 0 and re.search(r"\bcost 30\b", scored.stdout)


DAYS = [f"off.Ana.2027_03_0{day}" for day in range(2, 8)]
MONDAY = "works.Ana.2027_03_01.Day"


def solution(text):
    Path("ward.sol").write_text(text)
    return read_solver_solution(Path("ward.sol"), parse_problem(f"{WEEK}staff Ana"))


@pytest.mark.parametrize(
    ("line", "ending"),
    [
        ("{} 1", f"# Dual solution values\n{MONDAY} -3.5"),
        ("     17 {}    0.99999999    10", ""),
        ("{} \t 1.0e+00 \t(obj:0)", ""),
        ('<variable name="{}" index="0" value="1"/>', '<variable name="off.Ana.2027_03_01" value="-0"/>'),
        ('"{}": 1,', ""),
    ],
    ids=["HiGHS and Gurobi", "CBC", "SCIP", "CPLEX", "JSON"],
)
def test_layouts_of_solution_files(line, ending):
    roster = solution("\n".join([*map(line.format, [MONDAY, *DAYS]), ending]))
    assert roster.lines == {"Ana": ((rosterdsl.Assignment("Day"),), *[()] * 6)}


@pytest.mark.parametrize(
    ("monday", "message", "line"),
    [
        (f"{MONDAY} 0.5", "not 0 or 1", 1),
        (f"{MONDAY} 1\noff.Ana.2027_03_01 1", "second duty", 2),
        (f"{MONDAY} 0", "neither worked nor off", 0),
        ("works.Bo.2027_03_01.Day 1", "has no `Bo", 1),
        ("works.Ana.2027_03_01.Night 1", "has no `Ana.2027_03_01.Night`", 1),
    ],
)
def test_a_solution_of_something_else_is_refused(monday, message, line):
    with pytest.raises(InputError, match=message) as refusal:
        solution("\n".join([monday, *(f"{day} 1" for day in DAYS)]))
    assert refusal.value.diagnostics[0].at.line == line


def test_a_model_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(programme, "MOST_VARIABLES", 10)
    with pytest.raises(InputError, match="more than 10 variables"):
        integer_programme(parse_problem(f"{WEEK}staff Ana"))
