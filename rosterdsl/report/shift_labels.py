"""Short labels and colours for shifts, the same in every view."""

from __future__ import annotations

import colorsys
from collections.abc import Iterable

from rosterdsl.formats.tables.codes import Codes, Meaning, duty_text
from rosterdsl.model.phrases import clock, duration, phrase, words
from rosterdsl.model.problem import Problem, Shift
from rosterdsl.model.roster import DayOfLeave

# Pale enough for black text, and apart in lightness as well as in hue.
_COLOURS = ("FFE699", "A9DBC0", "A9BCE8", "F5C2A8", "DCC6EA", "C9ECF5", "E3EDAE", "F2B8CB")


class Labels(Codes):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._problem = problem
        self.colours = {shift.name: _colour(place) for place, shift in enumerate(problem.shifts)}

    def shift_keys(self) -> dict[str, str]:
        """What each shift's label stands for; a legend that gives these can be read back."""
        return {
            self.shifts[shift.name]: words(shift.name, times_text(shift)) for shift in self._problem.shifts
        }

    def other_keys(self, shown: Iterable[Meaning]) -> dict[str, str]:
        """The labels of the leave, posts and doubles among the cells that are `shown`."""
        keys, shown = {}, sorted(set(shown), key=str)
        for meaning in shown:
            label = self.short(meaning)
            if isinstance(meaning, DayOfLeave):
                declared = self.declared.get(label)
                paid = declared.paid if isinstance(declared, DayOfLeave) else 0
                keys[label] = words("leave", paid > 0 and duration(paid))
            elif meaning and label in self.declared and label not in self.shifts.values():
                keys[label] = duty_text(meaning)
            else:
                keys |= {f"/{self.posts[one.post]}": f"as {one.post}" for one in meaning if one.post}
        return keys


def times_text(shift: Shift) -> str:
    if shift.shape:
        return f"within {phrase(shift.shape.within)}"
    if shift.times is None:
        return ""
    later = f"+{shift.times.later}" if shift.times.later else ""
    return f"{clock(shift.times.start)}-{clock(shift.times.end)}{later}"


def _colour(place: int) -> str:
    if place < len(_COLOURS):
        return _COLOURS[place]
    channels = colorsys.hls_to_rgb(place * 0.382 % 1, 0.76 + place % 3 * 0.06, 0.6)
    return "".join(f"{round(255 * channel):02X}" for channel in channels)
