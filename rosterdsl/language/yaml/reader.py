"""Reads a YAML file, be it a whole problem or a bundle's list of files, going on after each mistake."""

from __future__ import annotations

from typing import Any

from rosterdsl.language.draft import TABLE_KINDS, Declared, Include, Reading
from rosterdsl.language.yaml import layout
from rosterdsl.language.yaml.shapes import ListOf, Shape, entries
from rosterdsl.language.yaml.tree import Pairs, Tree, parse_yaml, scalars
from rosterdsl.model.diagnostics import InputError, Source, mistake
from rosterdsl.model.limits import MAX_REPORTED_MISTAKES

_DECLARE_NOTHING = ("team_rules", "history", "doubles", "codes", "substitutes", "solver")


def read_yaml(source: Source) -> Reading:
    tree = parse_yaml(source)
    reading = Reading()
    _check_version(tree)
    sections = entries(tree, layout.FILE.keys, reading.mistakes)
    reading.partial = bool(reading.mistakes)
    for key, section in sections.items():
        if key in layout.SECTIONS:
            _read_section(str(key), section, reading)
        elif key != "format":
            _read_includes(key, section, reading)
    return reading


def _check_version(tree: Tree) -> None:
    """This comes first: the keys of a newer format would otherwise be reported as mistakes."""
    given = tree.get("format") if isinstance(tree, Pairs) else None
    current = layout.FORMAT_VERSION
    if given is None:
        message = "this file does not say which format it is in"
        raise mistake("format-version", message, tree.at, f"start it with `format: {current}`")
    version = layout.VERSION.read(given)
    if version != current:
        message = f"this file is in format version {version}, and this rosterdsl reads version {current}"
        hint = "upgrade rosterdsl" if version > current else f"write `format: {current}`"
        raise mistake("format-version", message, given.at, hint)


def _attempt(shape: Shape, tree: Tree, reading: Reading) -> Any:
    """None if the value has a mistake, or if there are enough mistakes already."""
    if len(reading.mistakes) >= MAX_REPORTED_MISTAKES:
        reading.partial = True
        return None
    try:
        return shape.read(tree)
    except InputError as error:
        reading.mistakes += error.diagnostics
        return None


def _read_section(key: str, section: Tree, reading: Reading) -> None:
    shape = layout.SECTIONS[key]
    shape, trees = (shape.item, shape.items(section)) if isinstance(shape, ListOf) else (shape, [section])
    for tree in trees:
        value = _attempt(shape, tree, reading)
        if value is not None:
            reading.statements.append(Declared(layout.FIELD_OF_SECTION[key], (value,), at=tree.at))
        elif key not in _DECLARE_NOTHING:
            reading.lost.update([key, *(scalar.text for scalar in scalars(tree))])


def _read_includes(key: str, section: Tree, reading: Reading) -> None:
    found = _attempt(layout.FILE.keys[key], section, reading)
    if found is None:
        reading.partial = True
    elif key == "files":
        reading.statements += [Include(path, at=path.at) for path in found]
    else:
        reading.statements += [Include(p, kind, at=p.at) for kind in TABLE_KINDS for p in found.get(kind, ())]
