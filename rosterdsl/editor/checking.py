"""Keeps the editor's diagnostics up to date, on a thread of its own so that typing never waits."""

from __future__ import annotations

import asyncio
import logging
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from rosterdsl.editor.documents import Documents
from rosterdsl.editor.projects import Project, project_of, real
from rosterdsl.language.draft import BUNDLE_FILE
from rosterdsl.model.diagnostics import Diagnostic

_SEVERITY = {"error": lsp.DiagnosticSeverity.Error, "warning": lsp.DiagnosticSeverity.Warning}
_SAYS_FORMAT = re.compile(r"^format: *\d", re.MULTILINE)


class Checker:
    """Changes that arrive during a check are taken together in the next one."""

    def __init__(self, server: LanguageServer) -> None:
        self._server = server
        self._changed: set[Path] = set()
        self._task: asyncio.Task[None] | None = None
        self._projects: dict[Path, Project] = {}  # of each open file
        self._found: dict[Path, list[Diagnostic]] = {}

    def note(self, path: Path) -> None:
        self._changed.add(path)
        if not self._task or self._task.done():
            self._task = asyncio.create_task(self._catch_up())

    async def quick_fixes(self, path: Path, lines: range) -> list[lsp.CodeAction]:
        if self._task:
            await asyncio.shield(self._task)
        return list(self._actions(Documents(self._server.workspace), path, lines))

    def _actions(self, documents: Documents, path: Path, lines: range) -> Iterator[lsp.CodeAction]:
        for found in self._found.get(path, ()):
            fixes = found.fixes if found.at.line - 1 in lines else ()
            for fix in fixes:
                edit = lsp.TextEdit(documents.range(path, *fix.span), fix.text)
                yield lsp.CodeAction(
                    title=f"Change to: {fix.line}" if fix.line else "Remove it",
                    kind=lsp.CodeActionKind.QuickFix,
                    diagnostics=[_translated(documents, found)],
                    is_preferred=len(fixes) == 1,
                    edit=lsp.WorkspaceEdit(changes={documents.uri(path): [edit]}),
                )

    async def _catch_up(self) -> None:
        while changed := self._changed:
            self._changed, documents = set(), Documents(self._server.workspace)
            try:
                # Compiling takes most of the time, and the mark of a mended mistake should not wait for it.
                if mended := await asyncio.to_thread(self._read, documents, changed):
                    self._publish(documents, changed, await asyncio.to_thread(self._by_file, mended))
                self._publish(documents, changed, await asyncio.to_thread(self._by_file, set()))
            except Exception:  # the next keystroke may well be readable
                logging.getLogger(__name__).exception("checking failed")
                self._projects = {}
                self._publish(documents, changed, {})

    def _read(self, documents: Documents, changed: set[Path]) -> set[Project]:
        """Reads the projects that have changed, and gives those whose last mistake has just gone."""
        faulty = {project.roots for project in self._projects.values() if project.gathered.mistakes}
        kept = {path: each for path, each in self._projects.items() if changed.isdisjoint(each.files)}
        by_roots = {project.roots: project for project in kept.values()}
        self._projects = {}
        for path in documents.unsaved:
            project = kept.get(path) or project_of(path, documents.unsaved)
            if project.roots != (path,) or _is_ours(path, documents.unsaved[path]):
                self._projects[path] = by_roots.setdefault(project.roots, project)
        return {
            each for each in self._projects.values() if each.roots in faulty and not each.gathered.mistakes
        }

    def _by_file(self, left_out: set[Project]) -> dict[Path, list[Diagnostic]]:
        found: dict[Path, dict[str, Diagnostic]] = defaultdict(dict)
        for project in dict.fromkeys(self._projects.values()):
            for each in () if project in left_out else project.diagnostics:
                path = real(each.at.source.name)
                path = path if path in project.files else project.roots[0]
                found[path][f"{each.at.line}:{each.at.column} {each.message}"] = each
        return {path: list(unique.values()) for path, unique in found.items()}

    def _publish(self, documents: Documents, changed: set[Path], found: dict[Path, list[Diagnostic]]) -> None:
        for path in {*self._found, *found, *changed}:
            if path in changed or found.get(path) != self._found.get(path):
                diagnostics = [_translated(documents, each) for each in found.get(path, ())]
                params = lsp.PublishDiagnosticsParams(
                    documents.uri(path), diagnostics, documents.version(path)
                )
                self._server.text_document_publish_diagnostics(params)
        self._found = found


def _is_ours(path: Path, text: str) -> bool:
    """Of a file that no problem names. An editor sends every table and all YAML, whatever they are for."""
    if path.suffix.lower() in (".yaml", ".yml"):
        return path.name == BUNDLE_FILE or bool(_SAYS_FORMAT.search(text))
    return path.suffix.lower() not in (".csv", ".tsv")


def _translated(documents: Documents, found: Diagnostic) -> lsp.Diagnostic:
    related = [
        lsp.DiagnosticRelatedInformation(documents.location(at), remark) for remark, at in found.related
    ]
    return lsp.Diagnostic(
        range=documents.location(found.at).range,
        message="\n".join(filter(None, [found.message, found.help])),
        severity=_SEVERITY[found.severity],
        code=found.code,
        source="rosterdsl",
        related_information=related or None,
    )
