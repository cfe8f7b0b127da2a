"""Diagnostics in full, with excerpts, and as JSON."""

from __future__ import annotations

from rosterdsl.model.diagnostics import Diagnostic, Position
from rosterdsl.report.characters import display_width, printable

_EXCERPT_WIDTH = 120
_MESSAGE_WIDTH = 1000


def render_diagnostic(diagnostic: Diagnostic) -> str:
    lines = [f"{diagnostic.severity}[{diagnostic.code}]: {_shortened(diagnostic.message)}"]
    lines += _excerpt(diagnostic.at)
    for remark, at in diagnostic.related:
        lines += [f"   = note: {_shortened(remark)}", *_excerpt(at)]
    if diagnostic.help:
        lines.append(f"   = help: {_shortened(diagnostic.help)}")
    short = [line for fix in diagnostic.fixes if 0 < len(line := fix.line) <= _EXCERPT_WIDTH]
    lines += [f"   = {' or' if rank else 'try'}: {line}" for rank, line in enumerate(short)]
    return "\n".join(map(printable, lines))


def diagnostic_json(diagnostic: Diagnostic) -> dict[str, object]:
    return {
        "severity": diagnostic.severity,
        "code": diagnostic.code,
        "message": diagnostic.message,
        **position_json(diagnostic.at),
        "help": diagnostic.help,
        "related": [{"message": remark, **position_json(at)} for remark, at in diagnostic.related],
        "fixes": [
            {**position_json(fix.at), "length": fix.at.length, "text": fix.text} for fix in diagnostic.fixes
        ],
    }


def position_json(at: Position) -> dict[str, object]:
    return {"file": at.source.name, "line": at.line or None, "column": at.column if at.line else None}


def _shortened(text: str) -> str:
    half = _MESSAGE_WIDTH // 2
    return text if len(text) <= _MESSAGE_WIDTH else f"{text[:half]}...{text[-half:]}"


def _excerpt(at: Position) -> list[str]:
    heading = f"  --> {at}"
    lines = at.source.text.split("\n", at.line)
    if not at.source.text or not 0 < at.line <= len(lines):
        return [heading]
    text, column = lines[at.line - 1], max(at.column - 1, 0)
    if column > _EXCERPT_WIDTH - 20:
        text, column = "..." + text[column - 40 :], 43
    if len(text) > _EXCERPT_WIDTH:
        text = text[:_EXCERPT_WIDTH] + "..."
    carets = "^" * max(1, display_width(text[column : column + at.length]))
    gutter = " " * max(2, len(str(at.line)))
    indent = " " * display_width(text[:column])
    return [heading, f"{gutter} |", f"{at.line:>2} | {text}", f"{gutter} | {indent}{carets}"]
