"""The way in and out for benchmark instances and their solution files, recognised by content.

Every load passes through here, so a suite's modules are imported only when it is met.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import evolve

from rosterdsl.files.text import read_source
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Roster
from rosterdsl.model.rules import Cover
from rosterdsl.model.selectors import Shifts

if TYPE_CHECKING:
    from rosterdsl.formats.translating.assignments import RosterBuilder

SOLUTION_SUFFIXES = (".xml", ".roster", ".txt")

# Each format's first words, after any blank lines and comments.
_OPENING = re.compile(
    r"(?:\s|(?:#|//).*)*+(?:"
    r"(?P<xml><)|(?P<inrc2010>SCHEDULING_PERIOD\b)|(?P<curtois>SECTION_)"
    r"|(?P<scenario>SCENARIO\b)|(?P<history>HISTORY\b)|(?P<week>WEEK_DATA\b)"
    r"|(?P<inrc2010_solution>SOLUTION\s*=)|(?P<inrc2_solution>SOLUTION\s)"
    r"|(?P<rotating>[-+]?\d+[ \t]*(?:\r?\n|\Z)))"
)
_INRC2_INPUTS = "give the scenario, the history and the week files, in that order"


def format_of(source: Source) -> str | None:
    match = _OPENING.match(source.text)
    return match.lastgroup if match else None


def is_benchmark(source: Source) -> bool:
    return format_of(source) in ("xml", "inrc2010", "curtois", "rotating", "scenario", "history", "week")


def read_benchmark(sources: Sequence[Source], as_written: bool = False) -> Problem:
    """One INRC2010, Curtois or rotating file, or an INRC-II scenario with its history and weeks."""
    kind = format_of(sources[0])
    if kind not in ("xml", "inrc2010", "curtois", "rotating"):
        return _read_inrc2(sources)
    if len(sources) > 1:
        message = f"{sources[0].name} is a whole problem, so this file has no place"
        raise InputError(Diagnostic("too-many-inputs", message, Position(sources[1]), "give one instance"))
    if kind == "rotating":
        from rosterdsl.formats.rotating import read_rotating

        return read_rotating(sources[0])
    if kind == "curtois":
        from rosterdsl.formats.curtois.read import read_curtois

        return read_curtois(sources[0])
    from rosterdsl.formats.inrc2010.translate import translate

    if kind == "xml":
        from rosterdsl.formats.inrc2010.read_xml import read_xml

        return translate(read_xml(sources[0]), as_written)
    from rosterdsl.formats.inrc2010.read_text import read_text

    return translate(read_text(sources[0]), as_written)


def _read_inrc2(sources: Sequence[Source]) -> Problem:
    from rosterdsl.formats.inrc2.read import read_counters, read_scenario, read_week
    from rosterdsl.formats.inrc2.translate import translate

    def refuse(message: str, source: Source) -> InputError:
        return InputError(Diagnostic("inrc2-inputs", message, Position(source), _INRC2_INPUTS))

    for source, wanted in zip(sources, ["scenario", "history", *["week"] * len(sources)], strict=False):
        if format_of(source) != wanted:
            raise refuse(f"expected an INRC-II {wanted} file here", source)
    if len(sources) < 3:
        raise refuse("an INRC-II instance is made of several files", sources[0])
    scenario = read_scenario(sources[0])
    counters = read_counters(sources[1], scenario)
    left, given = scenario.weeks - counters.weeks_done, len(sources) - 2
    if given > left:
        raise refuse(f"the scenario has {left} weeks to go, but {given} are given", sources[2 + left])
    problem = translate(scenario, counters, [read_week(source, scenario) for source in sources[2:]])
    if given == left:
        return problem
    message = (
        f"only {given} of the {left} weeks to go are given, so total assignments and weekends cost nothing"
    )
    hint = "give every week, or use `rosterdsl week`"
    return evolve(problem, warnings=(Diagnostic("missing-week", message, scenario.name.at, hint, "warning"),))


def read_solution(path: Path, problem: Problem) -> Roster:
    """Any benchmark's solution file. INRC-II's weeks come in one file, or as a folder of files."""
    from rosterdsl.formats.inrc2.solutions import read_weeks
    from rosterdsl.formats.translating.assignments import RosterBuilder
    from rosterdsl.formats.translating.fields import Checker

    with Checker() as check:
        builder = RosterBuilder(problem, check)
        if path.is_dir():
            sources = [read_source(file) for file in sorted(path.glob("*.txt"))]
            weeks = [source for source in sources if format_of(source) == "inrc2_solution"]
            read_weeks(weeks, Position(Source(str(path))), builder)
        else:
            _read_solution_file(read_source(path), builder)
    return builder.roster()


def _read_solution_file(source: Source, builder: RosterBuilder) -> None:
    from rosterdsl.formats.curtois import solutions as curtois
    from rosterdsl.formats.inrc2 import solutions as inrc2
    from rosterdsl.formats.inrc2010 import solutions as inrc2010
    from rosterdsl.formats.translating.elements import Element

    kind = format_of(source)
    if kind == "xml":
        root = Element.root(source, builder.check)
        if root.tag not in ("Solution", "Roster"):
            hint = "a roster starts with <Solution> (INRC2010) or <Roster> (Curtois and Qu)"
            builder.check.stop("unknown-format", f"<{root.tag}> is not a roster", root.at, hint)
        (inrc2010 if root.tag == "Solution" else curtois).read_xml(root, builder)
    elif kind == "inrc2010_solution":
        inrc2010.read_text(source, builder)
    elif kind == "inrc2_solution":
        inrc2.read_weeks([source], Position(source), builder)
    elif kind not in (None, "rotating") or not source.text.strip():
        message = "this is a problem, not a roster" if kind else "this file is empty"
        builder.check.stop("unknown-format", message, Position(source), "give a solution file")
    else:
        curtois.read_plain(source, builder)


def solution_files(path: Path, problem: Problem, roster: Roster, cost: int) -> dict[Path, str]:
    """What to write for `-o path`.

    A `.txt` takes the text format of the suite that the problem has the shape of, so that translating an
    instance to rules changes nothing. Several INRC-II weeks go to `path` together and to a file each.
    """
    from rosterdsl.formats.curtois import solutions as curtois
    from rosterdsl.formats.inrc2010 import solutions as inrc2010
    from rosterdsl.formats.translating.fields import UNDATED_START

    suffix = path.suffix.lower()
    if suffix == ".xml":
        return {path: inrc2010.write_xml(problem, roster, cost)}
    if suffix == ".roster":
        return {path: curtois.write_xml(problem, roster, cost)}
    covered = [rule.what for rule in problem.team_rules if isinstance(rule, Cover)]
    if any(isinstance(what, Shifts) and what.post for what in covered):
        from rosterdsl.formats.inrc2.solutions import write_weeks

        weeks = write_weeks(problem, roster)
        each = {path.with_stem(f"{path.stem}-week{number}"): text for number, text in weeks.items()}
        return {path: "\n".join(weeks.values()), **(each if len(weeks) > 1 else {})}
    if problem.period.first == UNDATED_START and not any(shift.times for shift in problem.shifts):
        return {path: curtois.write_plain(roster, cost)}
    return {path: inrc2010.write_text(problem, roster, cost)}
