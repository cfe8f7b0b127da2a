"""How the threads of a search, or workers with one thread each, divide its work.

The first solves the root and then mostly proves. The others mostly look for better rosters. Every second one
of those is a *reserve*, which proves too whenever a subtree is waiting.
"""

from __future__ import annotations

from typing import Literal

Role = Literal["alone", "prover", "finder", "reserve"]


def role_of(place: int, count: int) -> Role:
    if not place:
        return "alone" if count == 1 else "prover"
    return "finder" if place % 2 else "reserve"
