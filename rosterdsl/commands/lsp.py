"""`rosterdsl lsp`: the language server."""

from __future__ import annotations

import os
import sys
from importlib.util import find_spec

import click

from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source


@click.command("lsp", short_help="Serve an editor that speaks the Language Server Protocol.")
@click.option("--stdio", is_flag=True, expose_value=False, hidden=True)  # some editors add it
def command() -> None:
    """Gives an editor diagnostics, quick fixes, completion, definitions, renaming, layout and hovers.

    The editor starts this command itself, and talks to it on standard input and output.
    """
    if not (find_spec("pygls") and find_spec("pygls.lsp.server")):
        message, hint = "the language server needs pygls 2 or later", "run `pip install 'rosterdsl[lsp]'`"
        raise InputError(Diagnostic("missing-extra", message, Position(Source("rosterdsl lsp")), hint))
    from rosterdsl.editor.server import serve

    # pygls closes the stream that it is given, and ours has yet to be flushed.
    sys.exit(serve(os.fdopen(os.dup(sys.stdout.fileno()), "wb")))
