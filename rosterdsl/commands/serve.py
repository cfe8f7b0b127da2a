"""`rosterdsl serve`: the workbench, in a browser."""

from __future__ import annotations

import os
import threading
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

import click

from rosterdsl.commands.shared.printing import BAD_INPUT
from rosterdsl.report.characters import printable

if TYPE_CHECKING:
    from rosterdsl.workbench.web.guards import Gate


class _CannotServe(click.ClickException):
    exit_code = BAD_INPUT


@click.command("serve", short_help="Work on a bundle in a browser.")
@click.argument("bundle", type=click.Path(path_type=Path, exists=True))
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="[default: any free one]")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def command(bundle: Path, port: int, no_browser: bool) -> None:
    """Opens a page on which to do a whole month in BUNDLE or a rule file, or to start one in an empty folder.

    Only this machine can reach it, and only by the address that is printed. Ctrl-C ends it.
    """
    if not (find_spec("flask") and find_spec("waitress")):
        raise _CannotServe("the workbench needs the extra `serve`: run `pip install 'rosterdsl[serve]'`")
    if not bundle.is_dir() and bundle.suffix.lower() not in (".rules", ".yaml", ".yml"):
        message = f"it is no bundle or rule file; make one with `rosterdsl translate {bundle} -o FOLDER`"
        raise click.BadParameter(printable(message), param_hint="BUNDLE")
    from rosterdsl.workbench.web.server import listen, serve

    def announce(gate: Gate) -> None:
        click.echo(f"The workbench for {printable(str(bundle))} is at\n\n  {gate.address()}\n")
        click.echo("Whoever has this address can read and change the roster. Ctrl-C ends it.")
        if not no_browser:
            import webbrowser

            # Opening a browser may not return until that is closed.
            threading.Thread(target=webbrowser.open, args=[gate.address_for_once()], daemon=True).start()

    try:
        listener = listen(port)
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        raise _CannotServe(f"cannot listen on port {port}: {reason}; choose another with --port") from None
    with listener:
        serve(bundle, listener, announce)
