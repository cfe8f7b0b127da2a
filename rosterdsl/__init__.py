"""Staff rostering from a small rule language, solved by branch-and-price.

These names are the public API, and everything else is private. Each is imported when it is first used,
so that only a search loads the engine.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_HOMES = {
    "load": "solving.admission",
    "loads": "api.rows",
    "solve": "api.search",
    "score": "api.rosters",
    "stand_in": "questions.stand_ins.answer",
    "swap": "questions.swaps",
    "why": "questions.why.answer",
    "staffing": "questions.staffing.answer",
    "read_roster": "api.rosters",
    "Assignment": "model.roster",
    "Breach": "model.result",
    "Diagnostic": "model.diagnostics",
    "InputError": "model.diagnostics",
    "Problem": "model.problem",
    "Report": "model.result",
    "Result": "model.result",
    "Roster": "model.roster",
}

if TYPE_CHECKING:
    from rosterdsl.api.rosters import read_roster as read_roster
    from rosterdsl.api.rosters import score as score
    from rosterdsl.api.rows import loads as loads
    from rosterdsl.api.search import solve as solve
    from rosterdsl.model.diagnostics import Diagnostic as Diagnostic
    from rosterdsl.model.diagnostics import InputError as InputError
    from rosterdsl.model.problem import Problem as Problem
    from rosterdsl.model.result import Breach as Breach
    from rosterdsl.model.result import Report as Report
    from rosterdsl.model.result import Result as Result
    from rosterdsl.model.roster import Assignment as Assignment
    from rosterdsl.model.roster import Roster as Roster
    from rosterdsl.questions.staffing.answer import staffing as staffing
    from rosterdsl.questions.stand_ins.answer import stand_in as stand_in
    from rosterdsl.questions.swaps import swap as swap
    from rosterdsl.questions.why.answer import why as why
    from rosterdsl.solving.admission import load as load
else:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'rosterdsl' has no attribute {name!r}")
        return getattr(import_module(f"rosterdsl.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
