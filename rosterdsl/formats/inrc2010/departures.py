"""Where official scoring and the names in an instance part ways, for the reader of a translation."""

from __future__ import annotations

from attrs import Factory, define

from rosterdsl.model.diagnostics import Diagnostic, Position


@define
class Departures:
    as_written: bool
    notes: dict[str, None] = Factory(dict)
    ignored: dict[str, Position] = Factory(dict)
    quirks: dict[str, Position] = Factory(dict)
    can_be_applied: bool = False

    def note(self, text: str) -> None:
        self.notes[text] = None

    def ignore(self, what: str, at: Position) -> None:
        self.ignored.setdefault(what, at)
        self.note(f"Left out, because official scoring ignores it: {what}.")

    def applies(self, what: str, at: Position) -> bool:
        """Whether to apply something that only `--as-written` does."""
        if self.as_written:
            self.note(f"Applied as written, though official scoring ignores it: {what}.")
        else:
            self.ignore(what, at)
            self.can_be_applied = True
        return self.as_written

    def quirk(self, text: str, at: Position) -> None:
        self.quirks.setdefault(f"{text}, so the official cost may differ", at)
        self.note(f"{text[0].upper()}{text[1:]}.")

    def warnings(self) -> list[Diagnostic]:
        found = [Diagnostic("official-quirk", text, at, None, "warning") for text, at in self.quirks.items()]
        if self.ignored:
            message = f"left out, as official INRC2010 scoring ignores it: {'; '.join(self.ignored)}"
            hint = "--as-written applies such elements as their names say" if self.can_be_applied else None
            first = next(iter(self.ignored.values()))
            found.append(Diagnostic("officially-ignored", message, first, hint, "warning"))
        return found
