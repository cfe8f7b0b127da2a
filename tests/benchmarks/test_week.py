"""`rosterdsl week`, driven as the competition's simulator drives it."""

import pytest
from click.testing import CliRunner

from rosterdsl.commands.group import main
from rosterdsl.files.text import read_source
from rosterdsl.formats.benchmarks import read_solution
from rosterdsl.formats.inrc2.read import read_counters, read_scenario, read_week
from rosterdsl.formats.inrc2.weekly import plan_week
from rosterdsl.loading.load import load
from rosterdsl.scoring.score import score
from tests.benchmarks.inrc2_rules import after, history_text, shifts_of
from tests.benchmarks.support import DATA, HISTORY, SCENARIO, WEEK, breaches, edited, needs_data, roster_of


def week(**flags):
    arguments = [word for flag, value in flags.items() for word in (f"--{flag}", f'"{value}"')]
    return CliRunner().invoke(
        main, ["week", "--timeout", "60.5", *arguments, "--rand", "-77"], catch_exceptions=False
    )


def replay(folder, scenario_file, history, weeks):
    """The report on the whole horizon, and the sum of the weeks' official costs."""
    scenario, whole, total = (
        read_scenario(read_source(scenario_file)),
        load(scenario_file, history, *weeks),
        0,
    )
    for number, data in enumerate(weeks):
        solution, notes = folder / f"sol-week{number}.txt", {"cusOut": folder / f"custom{number}"}
        if number:
            notes["cusIn"] = folder / f"custom{number - 1}"
        assert week(sol=solution, week=data, his=history, sce=scenario_file, **notes).exit_code == 0
        problem = load(scenario_file, history, data)
        roster = read_solution(solution, problem)
        total += score(problem, roster).cost
        pasts = read_counters(read_source(history), scenario).nurses
        pasts = {nurse: after(past, shifts_of(roster.lines[nurse])) for nurse, past in pasts.items()}
        history = folder / f"history{number + 1}.txt"
        history.write_text(history_text(scenario, number + 1, pasts))
    return score(whole, read_solution(folder, whole)), total


def test_replayed_weeks_make_a_roster_that_costs_their_sum(tmp_path):
    report, total = replay(tmp_path, SCENARIO, HISTORY, [WEEK, WEEK])
    assert (report.hard, report.cost) == (0, total)
    assert (tmp_path / "custom1").read_text().count("WEEK_DATA") == 2


@needs_data
def test_a_published_test_set_is_no_worse_than_the_organisers_example(tmp_path):
    data = DATA / "inrc2" / "n005w4"
    weeks = [data / f"WD-n005w4-{number}.txt" for number in (1, 2, 3, 3)]
    report, total = replay(tmp_path, data / "Sc-n005w4.txt", data / "H0-n005w4-0.txt", weeks)
    assert (report.hard, report.cost) == (0, total)
    assert total <= 1695


def planned(history=HISTORY):
    scenario = read_scenario(read_source(SCENARIO))
    return plan_week(
        scenario, read_counters(read_source(history), scenario), read_week(read_source(WEEK), scenario)
    )


@pytest.mark.parametrize(("worked", "cost"), [(2, 30), (3, 10), (4, 0), (5, 10), (6, 30)])
def test_seven_to_nine_shifts_in_two_weeks_are_three_and_a_half_to_four_and_a_half_in_one(worked, cost):
    found = breaches(planned(), "Ada", "Early " * worked)
    assert sum(cost for rule, cost in found.items() if "share of assignments" in rule) == cost


def test_one_weekend_in_two_weeks_costs_half_its_weight():
    assert breaches(planned(), "Ada", "- - - - - Early Early")["max share of weekends"] == 15


def test_sunday_nights_that_leave_no_head_nurse_for_monday_morning_are_dear():
    problem, night = planned(), "- - - - - - Night"

    def steering(*nurses):
        roster = roster_of(problem, dict.fromkeys(nurses, night))
        return score(problem, roster).by_rule.get("room for next Monday", 0)

    assert steering("Ada") == steering("Ada", "Cy") == 0
    assert steering("Ada", "Ben") >= 200


def test_an_impossible_week_writes_nothing(tmp_path):
    impossible = edited(tmp_path, WEEK, ("Head (1,1)", "Head (3,3)"))
    assert week(sce=SCENARIO, his=HISTORY, week=impossible, sol=tmp_path / "sol.txt").exit_code == 1
    assert not (tmp_path / "sol.txt").exists()


def test_files_in_the_wrong_places_are_refused(tmp_path):
    answer = week(sce=SCENARIO, his=WEEK, week=HISTORY, sol=tmp_path / "sol.txt")
    assert (answer.exit_code, "expected HISTORY" in answer.stderr) == (2, True)
