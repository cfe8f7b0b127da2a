"""The editor's open files at one moment, and places in any file in the protocol's terms."""

from __future__ import annotations

import re
from pathlib import Path

from lsprotocol import types as lsp
from pygls.uris import to_fs_path
from pygls.workspace import Workspace

from rosterdsl.editor.coordinates import Coordinates
from rosterdsl.editor.projects import Project, project_of, real
from rosterdsl.files.encodings import decode
from rosterdsl.files.text import on_trial, read_bytes
from rosterdsl.model.diagnostics import InputError, Position


def path_of(uri: str) -> Path:
    """Text that has no file yet is given a folder of its own, which is not there."""
    path = to_fs_path(uri) if uri.startswith("file:") else None
    return real(path or "/unsaved/{0}/{0}/{0}.rules".format(re.sub(r"\W", "_", uri)[-100:]))


class Documents:
    def __init__(self, workspace: Workspace) -> None:
        self._units = workspace.position_codec.client_num_units
        self._open = {path_of(each.uri): each for each in workspace.text_documents.values()}
        self._versions = {path: each.version for path, each in self._open.items()}
        self._coordinates: dict[Path, Coordinates] = {}
        self.unsaved = {path: each.source for path, each in self._open.items()}

    def uri(self, path: Path) -> str:
        return self._open[path].uri if path in self._open else path.as_uri()

    def version(self, path: Path) -> int | None:
        return self._versions.get(path)

    def project(self, uri: str) -> Project:
        return project_of(path_of(uri), self.unsaved)

    def coordinates(self, path: Path) -> Coordinates:
        if path not in self._coordinates:
            text = self.unsaved[path] if path in self.unsaved else _saved_text(path)
            self._coordinates[path] = Coordinates(str(path), text, self._units)
        return self._coordinates[path]

    def range(self, path: Path, start: int, end: int) -> lsp.Range:
        place = self.coordinates(path).place
        return lsp.Range(lsp.Position(*place(start)), lsp.Position(*place(end)))

    def location(self, at: Position) -> lsp.Location:
        path = real(at.source.name)
        return lsp.Location(self.uri(path), self.range(path, *self.coordinates(path).span(at)))


def _saved_text(path: Path) -> str:
    """Nothing, for a workbook or a file that cannot be read."""
    try:
        with on_trial():
            return decode(str(path), read_bytes(path))[0]
    except InputError:
        return ""
