"""`rosterdsl lsp` as a process, through a real client."""

import json
import os
import re
import subprocess
import sys
import unicodedata

import pytest
import pytest_lsp
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from rosterdsl.editor.coordinates import Coordinates
from tests.editor.support import BUNDLE, RULES
from tests.language.helpers import HEAD, ROOT, run, write

in_session = pytest.mark.asyncio(loop_scope="module")
CONFIG = pytest_lsp.ClientServerConfig(
    [sys.executable, "-m", "rosterdsl", "lsp", "--stdio"], server_env={**os.environ, "PYTHONPATH": str(ROOT)}
)
# An emoji is two units of UTF-16, and the accent is a character of its own.
WIDE = unicodedata.normalize("NFD", 'staff "😀 Zoé", 李明; ')


@pytest_lsp.fixture(config=CONFIG, scope="module")
async def client(session: pytest_lsp.LanguageClient):
    await session.initialize_session(
        lsp.InitializeParams(pytest_lsp.client_capabilities("visual-studio-code"))
    )
    yield
    await session.shutdown_session()
    assert session._server.returncode == 0


def units(text):
    return len(text.encode("utf-16-le")) // 2


def offset(text, position):
    lines = re.findall(r"[^\n]*\n?", text)
    column = lines[position.line].encode("utf-16-le")[: 2 * position.character].decode("utf-16-le")
    return len("".join(lines[: position.line]) + column)


def marked(text, span):
    return text[offset(text, span.start) : offset(text, span.end)]


def edited(text, edits):
    for edit in sorted(edits, key=lambda each: each.range.start, reverse=True):
        text = text[: offset(text, edit.range.start)] + edit.new_text + text[offset(text, edit.range.end) :]
    return text


class Buffer:
    def __init__(self, client, uri):
        self.client, self.id, self.text = client, lsp.TextDocumentIdentifier(uri), None

    async def type(self, text):
        """Replaces the text, and gives the diagnostics of this file. `‸` moves the cursor."""
        before = text.partition("‸")[0]
        self.cursor = lsp.Position(before.count("\n"), units(before.rpartition("\n")[2]))
        is_new, self.text = self.text is None, text.replace("‸", "")
        if is_new:
            item = lsp.TextDocumentItem(self.id.uri, "rosterdsl", 1, self.text)
            self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
        else:
            changes = [lsp.TextDocumentContentChangeWholeDocument(self.text)]
            version = lsp.VersionedTextDocumentIdentifier(2, self.id.uri)
            self.client.text_document_did_change(lsp.DidChangeTextDocumentParams(version, changes))
        await self.fixes()  # they come after the diagnostics
        return list(self.client.diagnostics[self.id.uri])

    async def fixes(self):
        here = lsp.Range(self.cursor, self.cursor)
        params = lsp.CodeActionParams(self.id, here, lsp.CodeActionContext([]))
        return await self.client.text_document_code_action_async(params)

    async def ask(self, method, **more):
        kind = lsp.METHOD_TO_TYPES[method][2]
        return await self.client.protocol.send_request_async(method, kind(self.id, self.cursor, **more))


@pytest.fixture
def own(client, tmp_path):
    write(tmp_path, BUNDLE)
    return Buffer(client, (tmp_path / "own.rules").as_uri())


@in_session
async def test_a_file_is_checked_with_its_bundle_and_other_unsaved_files(client, own, tmp_path):
    assert await own.type("for Ana { forbid Night }") == []
    (found,) = await own.type("for Ana { forbid Late }")
    assert (found.code, marked(own.text, found.range)) == ("unknown-name", "Late")

    ward, cover = Buffer(client, (tmp_path / "ward.rules").as_uri()), (tmp_path / "cover.csv").as_uri()
    await ward.type(RULES.replace("Feast", "Fast") + "shift Late 14:00-22:00")
    assert not client.diagnostics[own.id.uri]
    assert marked(BUNDLE["cover.csv"], client.diagnostics[cover][0].range) == "Mon..Fri except Feast"

    client.text_document_did_close(lsp.DidCloseTextDocumentParams(ward.id))
    await own.fixes()
    assert len(client.diagnostics[own.id.uri]) == 1 and not client.diagnostics[cover]


@in_session
@pytest.mark.parametrize(
    ("slip", "wrong", "meant"),
    [("rest: at least 11 hours", "hours", "rest: at least 11h"), ("forbid Nigth", "Nigth", "forbid Night")],
)
async def test_quick_fixes_after_wide_letters(own, slip, wrong, meant):
    (found,) = await own.type(f"# a\u2028b\r\n{WIDE}for Ana {{ ‸{slip} }}\r\n")
    (action,) = await own.fixes()
    assert marked(own.text, found.range) == wrong and meant in action.title
    mended = edited(own.text, action.edit.changes[own.id.uri])
    assert mended == own.text.replace(slip, meant) and await own.type(mended) == []


@in_session
async def test_a_warning_that_needs_compiling_follows_the_last_mended_mistake(own):
    assert [found.code for found in await own.type("for Ana { avoid Night 0 }")] == ["syntax"]
    assert [found.code for found in await own.type("for Ana { avoid Night cost 0 }")] == ["idle-cost"]


@in_session
async def test_completion_in_a_half_typed_line(own):
    await own.type(WIDE + "apart Ana, Z‸")
    items = {item.label: item for item in await own.ask(lsp.TEXT_DOCUMENT_COMPLETION)}
    assert edited(own.text, [items['"Zoë Li"'].text_edit]) == WIDE + 'apart Ana, "Zoë Li"'
    assert items["李明"].detail == "person" and "Night" not in items


@in_session
@pytest.mark.parametrize(
    ("text", "file", "line", "word"),
    [
        ("for Ana { forbid Ni‸ght }", "ward.rules", 1, "Night"),
        ("for B‸o { forbid }", "staff.csv", 2, "Bo"),
        ('for Bo { except "‸stretch" }', "ward.rules", 7, '"stretch"'),
        ("for 李‸明 { }", "own.rules", 0, "李明"),
        ('use "w‸ard.rules"', "ward.rules", 0, RULES.partition("\n")[0]),
    ],
)
async def test_definitions(own, tmp_path, text, file, line, word):
    await own.type(WIDE + text)
    (place,) = await own.ask(lsp.TEXT_DOCUMENT_DEFINITION)
    assert (place.uri, place.range.start.line) == ((tmp_path / file).as_uri(), line)
    assert marked({**BUNDLE, "own.rules": own.text}[file], place.range) == word


@in_session
async def test_hover(own):
    await own.type(WIDE + "for Old { for‸bid Night }")
    shown = await own.ask(lsp.TEXT_DOCUMENT_HOVER)
    assert marked(own.text, shown.range) == "forbid Night"
    assert shown.contents.value == (
        "There must never be Night. This is a hard rule.\n\nIt reaches 2 of the 5 people: Ana and Bo."
    )


@in_session
async def test_rename(own, tmp_path):
    await own.type(WIDE + "for A‸na { forbid Night }")
    assert (await own.ask(lsp.TEXT_DOCUMENT_PREPARE_RENAME)).placeholder == "Ana"
    changes = (await own.ask(lsp.TEXT_DOCUMENT_RENAME, new_name="Anna")).changes
    texts = {(tmp_path / name).as_uri(): text for name, text in {**BUNDLE, "own.rules": own.text}.items()}
    assert {uri: edited(text, changes.get(uri, ())) for uri, text in texts.items()} == {
        uri: text.replace("Ana", "Anna") for uri, text in texts.items()
    }
    with pytest.raises(JsonRpcException, match="a person called `Bo` already"):
        await own.ask(lsp.TEXT_DOCUMENT_RENAME, new_name="Bo")


@in_session
async def test_formatting_of_text_that_has_no_file(client):
    buffer = Buffer(client, "untitled:Untitled-1")
    params = lsp.DocumentFormattingParams(buffer.id, lsp.FormattingOptions(8, False))
    tidy = (HEAD + 'staff "😀"  # new\n').replace("\n", "\r\n")
    assert await buffer.type(tidy.replace("staff ", "staff   ").rstrip()) == []
    assert edited(buffer.text, await client.text_document_formatting_async(params)) == tidy
    await buffer.type("staff   (")
    assert not await client.text_document_formatting_async(params)


@in_session
async def test_tables_and_yaml_are_checked_only_if_they_are_part_of_a_problem(client, own, tmp_path):
    for name, text, mistakes in [
        ("cover.csv", "shift,min\nLate,1\n", 1),
        ("prices.csv", "shift,min\nLate,1\n", 0),
        ("build.yaml", "steps: []", 0),
    ]:
        assert len(await Buffer(client, (tmp_path / name).as_uri()).type(text)) == mistakes


@in_session
@pytest.mark.parametrize("is_on_disk", [False, True])
async def test_requests_about_a_file_that_was_never_opened_get_null(client, tmp_path, is_on_disk):
    if is_on_disk:
        (tmp_path / "shut.rules").write_text(RULES)
    file, at = lsp.TextDocumentIdentifier((tmp_path / "shut.rules").as_uri()), lsp.Position(0, 7)
    whole = lsp.Range(at, at), lsp.CodeActionContext([])
    requests = [
        client.text_document_completion_async(lsp.CompletionParams(file, at)),
        client.text_document_hover_async(lsp.HoverParams(file, at)),
        client.text_document_definition_async(lsp.DefinitionParams(file, at)),
        client.text_document_prepare_rename_async(lsp.PrepareRenameParams(file, at)),
        client.text_document_rename_async(lsp.RenameParams(file, at, "Dawn")),
        client.text_document_code_action_async(lsp.CodeActionParams(file, *whole)),
        client.text_document_formatting_async(
            lsp.DocumentFormattingParams(file, lsp.FormattingOptions(2, True))
        ),
    ]
    assert [await request for request in requests] == [None] * 7


@pytest.mark.parametrize("farewell", [[{"method": "exit"}], []], ids=["exit", "closed pipe"])
def test_leaving_without_shutdown_is_a_failure(farewell):
    messages = [{"id": 1, "method": "initialize", "params": {"capabilities": {}}}, *farewell]
    bodies = [json.dumps({"jsonrpc": "2.0", **message}) for message in messages]
    sent = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies).encode()
    done = subprocess.run(CONFIG.server_command, env=CONFIG.server_env, input=sent, capture_output=True)
    assert (done.returncode, done.stderr) == (1, b"") and b"capabilities" in done.stdout


@pytest.mark.parametrize("count", [len, units, lambda text: len(text.encode())], ids=["32", "16", "8"])
def test_coordinates_in_each_encoding(count):
    coordinates = Coordinates("a", f"\ufeff{WIDE}x\r\n\r{WIDE}y", count)
    for letter, place in ("x", (0, count("\ufeff" + WIDE))), ("y", (2, count(WIDE))):
        at = coordinates.source.text.index(letter)
        assert (coordinates.place(at), coordinates.offset(place)) == (place, at)
    assert coordinates.offset((2, 999)) == coordinates.offset((9, 0)) == len(coordinates.source.text)


def test_a_missing_extra_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygls", None)
    result = run("lsp")
    assert result.exit_code == 2 and "pip install 'rosterdsl[lsp]'" in result.stderr
