"""Problems made of several files."""

import subprocess
import sys

import pytest

import rosterdsl
from rosterdsl.formats.tables.workbooks.writing import workbook_of
from rosterdsl.loading.load import load
from rosterdsl.model.diagnostics import InputError
from rosterdsl.model.limits import MAX_INCLUDE_DEPTH
from rosterdsl.model.problem import Settings
from tests.language.helpers import EVERYTHING, HEAD, HERE, marked, write


def refusal(path):
    with pytest.raises(InputError) as caught:
        load(path)
    return list(caught.value.diagnostics)


def test_use_is_relative_to_its_file_and_reads_each_file_once(tmp_path):
    files = {
        "ward.rules": HEAD + 'use "house/a.rules"\nuse "house/b.yaml"\nstaff Fay',
        "house/a.rules": 'staff Di\nuse "../house/b.yaml"',
        "house/b.yaml": "format: 1\nstaff: [{name: Ed}]",
    }
    assert [person.name for person in load(write(tmp_path, files)).staff][3:] == ["Di", "Ed", "Fay"]


def test_a_cycle_of_files_is_refused_where_it_closes(tmp_path):
    (found,) = refusal(write(tmp_path, {"a.rules": HEAD + 'use "b.rules"', "b.rules": 'use "a.rules"'}))
    assert (found.code, marked(found)) == ("cycle", '"a.rules"')


def test_files_nest_only_so_deep(tmp_path):
    files = {f"{n}.rules": f'use "{n + 1}.rules"' for n in range(MAX_INCLUDE_DEPTH + 5)}
    assert [found.code for found in refusal(write(tmp_path, files))] == ["too-deep"]


def test_a_missing_file_gets_the_nearest_name(tmp_path):
    (found,) = refusal(write(tmp_path, {"ward.rules": HEAD + 'use "huose.rules"', "house.rules": ""}))
    assert found.at.line == 8
    assert "house.rules" in found.help


def test_a_folder_needs_a_bundle_file(tmp_path):
    assert [found.code for found in refusal(tmp_path)] == ["not-a-bundle"]


def test_staff_tables_are_read_before_the_tables_that_name_them(tmp_path):
    files = {
        "ward.rules": 'requests from "r.csv"\nstaff from "s.csv"\n' + HEAD,
        "s.csv": "staff\nDi\n",
        "r.csv": "staff,date,request\nDi,2027-02-02,off\n",
    }
    assert load(write(tmp_path, files)).blocks[0].people == ("Di",)


def test_mistakes_in_rules_tables_and_compiling_come_together(tmp_path):
    rules = 'cover from "c.csv"\nfor Anna { forbid Late }\nfor Bo { rest per week: at least 9h }'
    found = refusal(write(tmp_path, {"ward.rules": HEAD + rules, "c.csv": "shift,min\nErly,1\n"}))
    assert {(each.code, each.at.line) for each in found} == {
        ("unknown-name", 2),
        ("unknown-name", 9),
        ("bad-scope", 10),
    }


def test_tables_without_a_period_report_the_period(tmp_path):
    files = {"ward.rules": 'shift D\nstaff from "s.csv"', "s.csv": "staff\nDi\n"}
    assert [found.code for found in refusal(write(tmp_path, files))] == ["no-period"]


def test_attributes_are_checked(tmp_path):
    (found,) = refusal(write(tmp_path, {"a.rules": HEAD + "attribute shift.x { initialise shift.minuts }"}))
    assert found.at.line == 8
    assert "minutes" in found.help


def test_input_is_recognised_by_content(tmp_path):
    yaml_text = (HERE / "stored" / "everything.yaml").read_text(encoding="utf-8")
    write(tmp_path, {"a.yaml": EVERYTHING, "b.rules": yaml_text})
    assert load(tmp_path / "a.yaml") == load(tmp_path / "b.rules")


def test_stored_files_of_format_1_still_load():
    """These files are never regenerated: they stand for what users have saved."""
    assert load(HERE / "stored" / "everything.yaml") == load(HERE / "stored" / "everything.rules")
    bundle = load(HERE / "stored" / "bundle")
    assert bundle == load(HERE / "stored" / "bundle.rules")
    assert bundle.settings == Settings(time_limit=2.5, work_limit=1000, threads=1, seed=7, pricer="nested")


def test_loading_imports_no_library_that_the_input_does_not_need():
    code = "import sys, rosterdsl.loading.load as m; print(*{'lark', 'yaml', 'numpy'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=HERE.parent.parent).strip() == b""


@pytest.mark.parametrize(("name", "kind"), [("x.xlsx", "a workbook"), ("x.csv", "a CSV file")])
def test_a_table_in_place_of_rules_is_called_a_table(tmp_path, name, kind):
    (tmp_path / name).write_bytes(
        workbook_of({"Staff": [["Ana"]]}) if "xlsx" in name else b"staff,skills\nA,"
    )
    with pytest.raises(InputError, match=f"{kind} is a table, and rules are needed"):
        rosterdsl.load(str(tmp_path / name))


def _with_bound(folder, bound):
    return write(folder, {"ward.rules": f"{HEAD}for Ana {{ count of work: {bound} cost 1 }}"})


@pytest.mark.parametrize("values", ["2, 4 or 6", "2 or 4 or 6"])
def test_one_of_takes_or_for_a_comma(tmp_path, values):
    assert load(_with_bound(tmp_path, f"one of {values}")) == load(_with_bound(tmp_path, "one of 2, 4, 6"))


@pytest.mark.parametrize("bound", ["exactly 2 or 4", "at most 2 or 4", "one of 2 and 4"])
def test_figures_joined_in_another_bound_get_one_plain_mistake(tmp_path, bound):
    (found,) = refusal(_with_bound(tmp_path, bound))
    assert (found.code, found.at.line) == ("joined-figures", 8) and "one of 2, 4" in found.help
