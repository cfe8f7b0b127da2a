"""The language server: each request of the protocol, answered by the module that knows how."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from rosterdsl import __version__
from rosterdsl.editor import completion, hover, renaming, symbols
from rosterdsl.editor.checking import Checker
from rosterdsl.editor.documents import Documents, path_of
from rosterdsl.editor.projects import Project
from rosterdsl.language.text.formatting import format_text
from rosterdsl.loading.openings import is_yaml
from rosterdsl.model.diagnostics import InputError, Source

# Whole texts are small, and pygls would apply a part wrongly after a form feed or U+2028.
server = LanguageServer("rosterdsl", __version__, text_document_sync_kind=lsp.TextDocumentSyncKind.Full)
_checker = Checker(server)
_shut_down = threading.Event()


class _Refused(JsonRpcException):
    def __init__(self, refusal: renaming.Refusal) -> None:
        super().__init__(str(refusal), lsp.LSPErrorCodes.RequestFailed)


# A refusal is an answer, which pygls would log with a traceback.
logging.getLogger("pygls.protocol.json_rpc").addFilter(
    lambda record: not (record.exc_info and record.exc_info[0] is _Refused)
)


class _Cursor(NamedTuple):
    documents: Documents
    path: Path
    project: Project
    source: Source
    offset: int

    def range(self, start: int, end: int) -> lsp.Range:
        return self.documents.range(self.path, start, end)


def _request(method: str, options: object = None) -> Callable[[Callable[[Any], Any]], None]:
    """Registers the answer to a request about one file. It is null unless the editor has that file open."""

    def register(answer: Callable[[Any], Any]) -> None:
        server.feature(method, options)(lambda params: answer(params) if _is_open(params) else None)

    return register


def _is_open(params: Any) -> bool:
    return path_of(params.text_document.uri) in Documents(server.workspace).unsaved


def _cursor(params: Any) -> _Cursor | None:
    """None in YAML and tables, which get diagnostics alone."""
    documents, uri = Documents(server.workspace), params.text_document.uri
    coordinates = documents.coordinates(path := path_of(uri))
    if not _is_rule_text(coordinates.source):
        return None
    offset = coordinates.offset((params.position.line, params.position.character))
    return _Cursor(documents, path, documents.project(uri), coordinates.source, offset)


def _is_rule_text(source: Source) -> bool:
    return source.name.endswith(".rules") or not (is_yaml(source) or source.name.lower().endswith(".csv"))


def serve(stdout: BinaryIO) -> int:
    """Until the editor leaves. The protocol asks for the exit status 1 if it did so without `shutdown`."""
    server.start_io(stdout=stdout)
    return 0 if _shut_down.is_set() else 1


@server.feature(lsp.SHUTDOWN)
def _note_shutdown(_: None) -> None:
    _shut_down.set()


@server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
@server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
@server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)
@server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
def _changed(params: Any) -> None:
    _checker.note(path_of(params.text_document.uri))


@server.feature(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def _changed_on_disk(params: lsp.DidChangeWatchedFilesParams) -> None:
    for change in params.changes:
        _checker.note(path_of(change.uri))


@server.feature(lsp.TEXT_DOCUMENT_CODE_ACTION, lsp.CodeActionOptions([lsp.CodeActionKind.QuickFix]))
async def _quick_fixes(params: lsp.CodeActionParams) -> list[lsp.CodeAction] | None:
    if not _is_open(params):
        return None
    lines = range(params.range.start.line, params.range.end.line + 1)
    return await _checker.quick_fixes(path_of(params.text_document.uri), lines)


@_request(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=[".", "/", '"']))
def _complete(params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
    if not (at := _cursor(params)):
        return []
    start, end, found = completion.completions(at.project, at.source.text, at.offset)
    replaced, quoting = at.range(start, end), at.source.text.startswith('"', start) and start < end
    return [
        lsp.CompletionItem(
            label=text,
            kind=lsp.CompletionItemKind.Keyword
            if kind == completion.KEYWORD
            else lsp.CompletionItemKind.Value,
            detail=None if kind == completion.KEYWORD else kind,
            filter_text=text if quoting else text.strip('"'),
            text_edit=lsp.TextEdit(replaced, text),
        )
        for text, kind in found
    ]


@_request(lsp.TEXT_DOCUMENT_HOVER)
def _hover(params: lsp.HoverParams) -> lsp.Hover | None:
    if (at := _cursor(params)) and (found := hover.hover(at.project, at.source, at.offset)):
        # Plain text, so that no name is ever taken for a link or an image.
        return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.PlainText, found.text), at.range(*found[:2]))
    return None


@_request(lsp.TEXT_DOCUMENT_DEFINITION)
def _definition(params: lsp.DefinitionParams) -> list[lsp.Location]:
    at = _cursor(params)
    return (
        list(map(at.documents.location, symbols.definitions(at.project, at.source, at.offset))) if at else []
    )


@_request(lsp.TEXT_DOCUMENT_PREPARE_RENAME)
def _prepare_rename(params: lsp.PrepareRenameParams) -> lsp.PrepareRenamePlaceholder | None:
    if not (at := _cursor(params)):
        return None
    try:
        mention = renaming.renamable(at.project, at.source, at.offset)
    except renaming.Refusal as refusal:
        raise _Refused(refusal) from None
    return lsp.PrepareRenamePlaceholder(at.range(mention.start, mention.end), mention.name)


@_request(lsp.TEXT_DOCUMENT_RENAME)
def _rename(params: lsp.RenameParams) -> lsp.WorkspaceEdit | None:
    if not (at := _cursor(params)):
        return None
    try:
        edits = renaming.rename(at.project, at.source, at.offset, params.new_name)
    except renaming.Refusal as refusal:
        raise _Refused(refusal) from None
    documents = at.documents
    return lsp.WorkspaceEdit(
        changes={
            documents.uri(path): [
                lsp.TextEdit(documents.range(path, start, end), new) for start, end, new in own
            ]
            for path, (_, own) in edits.items()
        }
    )


@_request(lsp.TEXT_DOCUMENT_FORMATTING)
def _format(params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
    """A file with a syntax error is left as it is."""
    documents, path = Documents(server.workspace), path_of(params.text_document.uri)
    source = documents.coordinates(path).source
    try:
        text = format_text(source) if _is_rule_text(source) else source.text
    except InputError:
        return []
    if text == source.text:
        return []
    ending = "\r\n" if "\r\n" in documents.unsaved.get(path, "") else "\n"
    return [lsp.TextEdit(documents.range(path, 0, len(source.text)), text.replace("\n", ending))]
