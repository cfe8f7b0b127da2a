"""Short labels and colours for shifts, the same in every view."""

from __future__ import annotations

import colorsys
import re
from collections import Counter
from collections.abc import Sequence

from rosterdsl.model.problem import Problem, Shift
from rosterdsl.model.roster import Duty

# Pale enough for black text, and apart in lightness as well as in hue.
_COLOURS = ("FFE699", "A9DBC0", "A9BCE8", "F5C2A8", "DCC6EA", "C9ECF5", "E3EDAE", "F2B8CB")


class Labels:
    def __init__(self, problem: Problem) -> None:
        self.shifts = abbreviate([shift.name for shift in problem.shifts])
        self.posts = abbreviate(problem.skills)
        self.colours = {shift.name: _colour(place) for place, shift in enumerate(problem.shifts)}

    def of(self, duty: Duty) -> str:
        return "+".join(
            self.shifts[each.shift] + (f"/{self.posts[each.post]}" if each.post else "") for each in duty
        )


def abbreviate(names: Sequence[str]) -> dict[str, str]:
    """A different short label for each name, made longer only where two would be confused."""
    options = {name: _shorter_forms(name) for name in names}
    while True:
        uses = Counter(forms[0].casefold() for forms in options.values())
        confused = [forms for forms in options.values() if uses[forms[0].casefold()] > 1 and len(forms) > 1]
        if not confused:
            return {name: forms[0] for name, forms in options.items()}
        for forms in confused:
            del forms[0]


def times_text(shift: Shift) -> str:
    if shift.times is None:
        return ""
    return "-".join(
        "{:02}:{:02}".format(*divmod(minutes, 60)) for minutes in (shift.times.start, shift.times.end)
    )


def _shorter_forms(name: str) -> list[str]:
    if len(name) <= 2 or not name[0].isalnum():
        return [name]
    words = re.findall(r"\d+|[A-Z][a-z]+|[^\W\d_]+", name)
    initials = "".join(word if word.isdigit() else word[0] for word in words)
    prefixes = [name[:length].strip() for length in range(1, min(len(name), 8))]
    return list(dict.fromkeys([*([initials] if 1 < len(initials) <= 3 else []), *prefixes, name]))


def _colour(place: int) -> str:
    if place < len(_COLOURS):
        return _COLOURS[place]
    channels = colorsys.hls_to_rgb(place * 0.382 % 1, 0.76 + place % 3 * 0.06, 0.6)
    return "".join(f"{round(255 * channel):02X}" for channel in channels)
