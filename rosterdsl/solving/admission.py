"""The one gate that a problem passes, for the API and for every command."""

from __future__ import annotations

from pathlib import Path

from rosterdsl.compiler.compile import compile_problem
from rosterdsl.language.validation.problem import refuse
from rosterdsl.loading.load import checked, read_problem
from rosterdsl.model.problem import Problem


def load(*paths: str | Path, as_written: bool = False) -> Problem:
    """A bundle folder, rule text, YAML or a benchmark instance; several paths are parts of one problem.

    Raises InputError with every mistake found, and leaves warnings in `problem.warnings`. With
    `as_written`, INRC2010 elements mean what their names say, even where official scoring differs.
    """
    return admitted(read_problem(*paths, as_written=as_written))


def admitted(problem: Problem) -> Problem:
    """A problem as it was read, with the warnings that only its compiled rules show."""
    problem = checked(problem)
    if any(attribute.dominance in ("lower", "higher") for attribute in problem.attributes):
        from rosterdsl.engine.graphs.dominance import check_declarations  # it loads numpy

        refuse([*problem.warnings, *check_declarations(compile_problem(problem))])
    return problem
