"""A small bundle for the editor's tests. In a text, `‸` marks the cursor."""

from rosterdsl.editor.projects import project_of
from rosterdsl.model.diagnostics import Source
from tests.language.helpers import write

RULES = """\
shift Early 07:00-15:00 with load = 1
shift Night 21:00-07:00 with load = 2
skill Lead
shifts Duties = Early, Night
dates Feast = 2027-03-03
attribute day.tired { initialise 0; accumulate min(2, tired + 1) if shift is Night else 0 }
contract Full with target = 40h {
  run of work: at most 5 as "stretch"
  hours: at most person.target
  kinds of work per stretch: at most 2
}
"""
BUNDLE = {
    "ward.rules": RULES,
    "own.rules": 'for Bo { except "stretch" }\nfor Ana, Old { forbid Night on Feast }  # Ana, at Night\n',
    "bundle.yaml": """\
format: 1
period: {first: 2027-03-01, last: 2027-03-07}
files: [ward.rules, own.rules]
tables: {staff: staff.csv, cover: cover.csv, history: past.csv}
team_rules: [{cover: Night, bound: {at_most: 2}}]
""",
    "staff.csv": "staff,contract,skills,groups,target,notes\n"
    'Ana,Full,Lead,Old,32h,Bo\nBo,Full,,Old,,\n"Zoë Li",full,,,,\n',
    "cover.csv": "shift,days,min,name\nEarly or night,Mon..Fri except Feast,1,Night\nEarly/Lead,Sun,1,\n",
    "past.csv": "staff,2027-02-27,2027-02-28\nAna,Night,\nBo,,Early/Lead\n",
}


def at_cursor(folder, text, name="own.rules"):
    """The project, the source and the offset, with the text unsaved."""
    if not (folder / "bundle.yaml").exists():
        write(folder, BUNDLE)
    source = Source(str(folder / name), text.replace("‸", ""))
    return project_of(folder / name, {folder / name: source.text}), source, text.find("‸")
