"""The forms change just what they speak of, and the months hold together."""

import shutil

import pytest

import rosterdsl
from rosterdsl.model.phrases import phrase
from tests.commands.ward import CHECKOUT
from tests.workbench.bench import CHINESE, DATES, RULES, Tab, cell, files_in, write_bundle


def copy_of(example, tmp_path):
    return Tab(shutil.copytree(CHECKOUT / "configs" / example, tmp_path / example))


def setup(tab):
    return tab.send("setup").json


def rule_called(tab, name):
    return next(rule for rule in setup(tab)["rules"] if rule["name"] == name)


def as_shown(rule, **changes):
    slots = {part["name"]: part["value"] for part in rule["parts"] if isinstance(part, dict)}
    terms = {key: rule.get(key) for key in ("key", "name", "weight", "priority")}
    return terms | {"who": rule.get("who", ["everyone"]), "slots": slots | changes.pop("slots", {})} | changes


def text_of(tab):
    return (tab.folder / "ward.rules").read_text()


@pytest.mark.parametrize("example", ["ward", "on-call", "rotation", "call-centre"])
def test_saving_a_rule_as_it_is_shown_changes_nothing(example, tmp_path):
    tab = copy_of(example, tmp_path)
    before = files_in(tab.folder)
    for rule in setup(tab)["rules"][::3]:
        tab.do("rule", as_shown(rule))
    assert files_in(tab.folder) == before


def test_every_sentence_of_the_catalogue_is_a_rule(ward):
    tab = Tab(ward)
    for number, rule in enumerate(setup(tab)["catalogue"]):
        tab.do("rule", as_shown(rule, number=number))
        assert setup(tab)["rules"][-1]["text"] == rule["text"] and rule["parts"]
        tab.do("undo")


def test_a_change_alters_one_line_and_keeps_comments(tmp_path):
    rules = RULES.replace('"fair share"', '"fair share"  # since May')
    tab = Tab(write_bundle(tmp_path, rules=rules))
    tab.do("rule", as_shown(rule_called(tab, "fair share"), slots={"bound": ["", "2"]}, weight=None))
    assert text_of(tab) == rules.replace("2 to 3 cost 10", "at most 2")
    assert rule_called(tab, "fair share")["broken"] == 4


def test_a_rule_is_ranked_excepted_renamed_and_switched(ward):
    tab = Tab(ward)
    tab.do("rule", as_shown(rule_called(tab, "fair share"), priority=1))
    tab.do(
        "exception",
        {"key": rule_called(tab, "fair share")["key"], "person": "Ana", "slots": {"bound": ["", "1"]}},
    )
    tab.do("rule", as_shown(rule_called(tab, "fair share"), name="share"))
    assert text_of(tab).endswith('priority 1: "share"\nfor Ana { except "share": at most 1 }\n')
    assert tab.state["grid"]["cost"] == "30"
    tab.do("switch", {"key": rule_called(tab, "share")["key"], "isOn": False})
    assert tab.state["grid"]["cost"] == "0" and not rule_called(tab, "share")["isOn"]
    tab.do("switch", {"key": rule_called(tab, "share")["key"], "isOn": True})
    assert tab.state["grid"]["cost"] == "10"


@pytest.mark.parametrize("table", ["people", "shifts", "demand"])
def test_saving_a_table_as_it_is_shown_keeps_the_problem(table, tmp_path):
    tab = copy_of("ward", tmp_path)
    before = rosterdsl.load(tab.folder)
    tab.do(table, {"rows": setup(tab)[table]})
    after = rosterdsl.load(tab.folder)
    assert (after.staff, after.shifts, after.groups) == (before.staff, before.shifts, before.groups)
    assert sorted(map(phrase, after.team_rules)) == sorted(map(phrase, before.team_rules))


def test_removing_people_deals_with_all_that_names_them(tmp_path):
    tab, gone = copy_of("ward", tmp_path), ("Dara", "Sam", "Tomasz", "Bongani")
    before = files_in(tab.folder)
    tab.do("people", {"rows": [row for row in setup(tab)["people"] if row["staff"] not in gone]})
    assert not any(name in repr(rosterdsl.load(tab.folder)) for name in gone)
    assert "# Standing arrangements\nfor Aoife" in text_of(tab)
    Tab(tab.folder).do("undo")
    assert files_in(tab.folder) == before


def test_a_shift_that_is_needed_is_not_removed_and_demand_is_weighed(tmp_path):
    tab = copy_of("ward", tmp_path)
    assert tab.send("shifts", {"rows": setup(tab)["shifts"][1:]}).status_code == 422
    assert not setup(tab)["capacity"]["isShort"]
    tab.do("demand", {"rows": [{"shift": "Night", "cost": "10", "0": "12+"}]})
    assert (
        setup(tab)["capacity"]["text"].startswith("The demand comes to 3,012 hours")
        and setup(tab)["capacity"]["isShort"]
    )


def test_a_published_roster_is_mended_and_its_freeze_holds(ward):
    tab = Tab(ward)
    tab.do("freeze", {"until": DATES[2]})
    tab.do("sick", {"cells": [cell(CHINESE, 4)]})
    search = Tab(ward).solve()
    assert search["mend"] and search["changes"]
    tab.look()
    tab.solve(mend=False)
    changes = tab.send("compare").json["changes"]
    assert min(change["date"] for change in changes) > DATES[2]
    assert f"{CHINESE},{DATES[4]},Day,off" in tab.send("download", {"kind": "changes"}).text
    assert str(ward) not in tab.send("download", {"kind": "json"}).text


def test_sickness_overrides_a_hard_request_remembers_its_shift_and_gives_it_back(tmp_path):
    tab = Tab(write_bundle(tmp_path, rules=RULES + f"for Ana {{ require Day on {DATES[0]} }}\n"))
    hard, asked = tab.state["grid"]["hard"], {"person": "Ana", "date": DATES[0]}
    tab.do("sick", {"cells": [asked]})
    assert tab.state["grid"]["hard"] == hard + 1 and [one["text"] for one in tab.state["grid"]["open"]] == [
        "Day"
    ]
    tab.do("change", {"cells": tab.do("stand_in", asked)["offers"][0]["cells"]})
    assert "is covered" in tab.do("stand_in", asked)["sentences"][0]
    tab.do("withdraw", {"cells": [asked]})
    assert tab.line("Ana")[0] == "D"


def test_requests_are_added_and_those_for_another_month_refused(ward):
    tab = Tab(ward)
    for day in DATES[:2]:
        tab.do(
            "upload", f"staff,date,request,cost\nAna,{day},off,5\n".encode(), name="a.csv", kind="requests"
        )
        tab.do(
            "wish",
            {
                "cells": [cell(CHINESE, 0)],
                "shift": ["Day", "Night"][day == DATES[0]],
                "against": True,
                "cost": 3,
            },
        )
    assert len(tab.state["grid"]["notes"]) == 4
    late = tab.send("upload", b"staff,date,request\nAna,2027-05-01,off\n", name="b.csv", kind="requests")
    assert late.status_code == 422
