"""Whether a period still starts from where the one before ends, and the files that would make it so."""

from __future__ import annotations

import csv
import shlex
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from attrs import evolve, field, frozen

from rosterdsl.files.text import on_trial, read_source
from rosterdsl.language.draft import BUNDLE_FILE, LINK_FILE
from rosterdsl.loading.next_period.link import Link, digest, digest_of, link_in, place
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source

_PERIODS_BACK = 3
_MOST_NAMED = 4


@frozen
class Behind:
    """`files` bring the period up to date, and leave its requests and rules alone.

    There are none if an earlier period must catch up first, or if the one before cannot be read.
    `edited` are those of them that somebody has changed since they were written.
    """

    warning: Diagnostic
    files: Mapping[Path, str] = field(factory=dict)
    edited: tuple[Path, ...] = ()


def behind(folder: Path) -> Behind | None:
    """None if the bundle in `folder` is up to date, or follows no other. It writes nothing."""
    try:
        if (link := link_in(folder)) is None:
            return None
        return _earlier_behind(folder, link) or _compared(folder, link)
    except InputError as error:
        message = f"this period cannot be compared with the one before: {error.diagnostics[0].message}"
        return Behind(_warning(folder, message, f"mend that, or delete {LINK_FILE} to stop comparing"))


def edited_in(folder: Path, link: Link) -> tuple[Path, ...]:
    return tuple(
        folder / name for name, was in link.written.items() if digest_of(folder / name) not in (was, "")
    )


def left_behind(root: Path, saved: Sequence[Path]) -> Iterator[Diagnostic]:
    """For a repair that is saved under a new name, which the next period would never see."""
    home = root.resolve().parent
    for path in sorted({*home.glob(f"*/{LINK_FILE}"), *home.parent.glob(f"*/{LINK_FILE}")}):
        with suppress(InputError):
            folder = place(Path(), str(path.parent))
            link = link_in(folder)
            if link and place(folder, link.bundle).resolve() == root.resolve():
                roster = place(folder, link.roster)
                if roster.resolve() not in map(Path.resolve, saved):
                    message = f"the next period, `{folder}`, starts from `{roster}` and not from this repair"
                    yield _warning(folder, message, f"to follow it: {_command(folder, link, saved[0])}")


def _earlier_behind(folder: Path, link: Link) -> Behind | None:
    """The earliest first. One that has been put away is no longer in question."""
    found, earlier = None, place(folder, link.bundle).parent
    with suppress(InputError):
        for _ in range(_PERIODS_BACK):
            if (its_link := link_in(earlier)) is None:
                break
            if stale := _compared(earlier, its_link):
                message = f"this period is out of date, because `{earlier}` before it is"
                found = Behind(evolve(stale.warning, message=message))
            earlier = place(earlier, its_link.bundle).parent
    return found


def _compared(folder: Path, link: Link) -> Behind | None:
    if all(digest_of(place(folder, name)) == was for name, was in link.read.items()):
        return None
    from rosterdsl.loading.next_period.bundle import handed_on  # the table readers and the compiler

    roster = place(folder, link.roster)
    files = handed_on(
        folder, link, place(folder, link.bundle), roster, [place(folder, h) for h in link.history]
    )
    changed = [
        name for name, was in link.written.items() if digest(files.get(folder / name, "").encode()) != was
    ]
    if not changed:
        return None
    what = (
        _changed_days(folder / n, files[folder / n])
        if n.endswith(".csv")
        else "the totals or requests carried on"
        for n in changed
    )
    message = f"this period is out of date: the one before has changed in {' and in '.join(what)}"
    hint = f"to catch up, and keep this period's requests: {_command(folder, link, roster)}"
    return Behind(_warning(folder, message, hint), files, edited_in(folder, link))


def _changed_days(path: Path, text: str) -> str:
    def cells(history: str) -> dict[tuple[str, str], str]:
        dates, *rows = filter(None, csv.reader(history.splitlines()))
        return {(day, row[0]): cell for row in rows for day, cell in zip(dates[1:], row[1:], strict=False)}

    with suppress(InputError, csv.Error, ValueError), on_trial():
        old, new = cells(read_source(path).text), cells(text)
        if days := sorted((key for key, cell in new.items() if cell != old.get(key, "")), reverse=True):
            named = [
                f"{who} on {day}: {old.get((day, who)) or 'off'} -> {new[day, who] or 'off'}"
                for day, who in days[:_MOST_NAMED]
            ]
            return f"its roster ({'; '.join(named)}{'; ...' * (len(days) > _MOST_NAMED)})"
    return "its roster"


def _command(folder: Path, link: Link, roster: Path) -> str:
    bundle = place(folder, link.bundle)
    history = (f"--history={place(folder, name)}" for name in link.history)
    before = bundle.parent if bundle.name == BUNDLE_FILE else bundle
    return shlex.join(map(str, ["rosterdsl", "next", before, roster, *history, "-o", folder, "--catch-up"]))


def _warning(folder: Path, message: str, hint: str) -> Diagnostic:
    return Diagnostic("out-of-date", message, Position(Source(str(folder / LINK_FILE))), hint, "warning")
