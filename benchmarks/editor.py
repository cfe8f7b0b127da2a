"""How long the language server takes to answer, through a real client: `python -m benchmarks.editor`."""

from __future__ import annotations

import asyncio
import statistics
import sys
import time
from collections.abc import Awaitable, Callable
from pathlib import Path

from lsprotocol import types as lsp
from pytest_lsp import ClientServerConfig, client_capabilities

RULES = Path(__file__).resolve().parents[1] / "configs" / "ward" / "ward.rules"
REPEATS = 15
PUBLISHED = lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS


async def measure() -> None:
    client = await ClientServerConfig([sys.executable, "-m", "rosterdsl", "lsp"]).start()
    await client.initialize_session(lsp.InitializeParams(client_capabilities("visual-studio-code")))
    uri, text = RULES.as_uri(), RULES.read_text(encoding="utf-8")
    document = lsp.TextDocumentIdentifier(uri)
    before = text[: text.index("Night: at most 4")].split("\n")
    night = lsp.Position(len(before) - 1, len(before[-1]) + 1)

    async def opened() -> None:
        item = lsp.TextDocumentItem(uri, "rosterdsl", 0, text)
        client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
        await client.wait_for_notification(PUBLISHED)

    async def typed(new: str) -> None:
        version = lsp.VersionedTextDocumentIdentifier(0, uri)
        changes = [lsp.TextDocumentContentChangeWholeDocument(new)]
        client.text_document_did_change(lsp.DidChangeTextDocumentParams(version, changes))
        await client.wait_for_notification(PUBLISHED)

    def asking(method: str, *more: object) -> Callable[[], Awaitable[object]]:
        params = lsp.METHOD_TO_TYPES[method][2](document, *more)
        return lambda: client.protocol.send_request_async(method, params)

    async def settled() -> None:
        """Quick fixes are answered once all checking is done."""
        await asking(lsp.TEXT_DOCUMENT_CODE_ACTION, lsp.Range(night, night), lsp.CodeActionContext([]))()

    slip = text.replace("at least 9h", "at least 9 hours")
    steps = {
        "opening, once": opened,
        "a slip is marked": lambda: typed(slip),
        "its mark goes": lambda: typed(text),
        "a whole check": lambda: typed(text),
        "completion": asking(lsp.TEXT_DOCUMENT_COMPLETION, night),
        "hover": asking(lsp.TEXT_DOCUMENT_HOVER, night),
        "definition": asking(lsp.TEXT_DOCUMENT_DEFINITION, night),
        "formatting": asking(lsp.TEXT_DOCUMENT_FORMATTING, lsp.FormattingOptions(2, True)),
        "rename": asking(lsp.TEXT_DOCUMENT_RENAME, night, "Dark"),
    }
    for name, step in steps.items():
        times = []
        for _ in range(1 if step is opened else REPEATS):
            if name == "its mark goes":
                await typed(slip)
            started = time.perf_counter()
            await step()
            times.append(1000 * (time.perf_counter() - started))
            await settled()
        print(f"{name:26} median {statistics.median(times):4.0f} ms, slowest {max(times):4.0f} ms")
    await client.shutdown_session()
    await client.stop()


if __name__ == "__main__":
    asyncio.run(measure())
