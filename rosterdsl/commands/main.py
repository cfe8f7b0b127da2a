"""The `rosterdsl` command. Subcommand NAME is `command` in commands/NAME.py, imported when it is used."""

from __future__ import annotations

import gc
import io
import os
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

import click

from rosterdsl import __version__
from rosterdsl.commands.class_cache import ClassCache
from rosterdsl.commands.common import BAD_INPUT, print_json, show_diagnostics
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.report.diagnostics import diagnostic_json

COMMANDS = (
    *("init", "check", "solve", "score", "next", "serve", "stand-in", "swap", "why", "staffing", "unroll"),
    *("explain", "translate", "fmt", "lsp", "batch", "week"),
)
_BUILT = {path.stem.replace("_", "-") for path in Path(__file__).parent.iterdir()}
_SOLVING = ("solve", "serve", "stand-in", "why", "staffing", "unroll", "batch", "week")
INTERRUPTED = 130


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for name in COMMANDS if name in _BUILT]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"rosterdsl.commands.{cmd_name.replace('-', '_')}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        as_json = "--json" in ctx.args
        try:
            return self._invoke_reporting_input(ctx, as_json)
        except KeyboardInterrupt:
            _leave("interrupted", INTERRUPTED)
        except MemoryError:
            _leave("out of memory", BAD_INPUT)
        except OSError as error:
            _leave(_plain_words(error), BAD_INPUT)

    def _invoke_reporting_input(self, ctx: click.Context, as_json: bool) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            show_diagnostics(error.diagnostics)
            if as_json:
                _print_refusal(error.diagnostics)
            sys.exit(BAD_INPUT)
        except click.UsageError as error:
            if as_json:
                at = Position(Source("<command line>"))
                _print_refusal([Diagnostic("usage", error.format_message(), at)])
            raise


def _print_refusal(diagnostics: Sequence[Diagnostic]) -> None:
    print_json({"status": "error", "diagnostics": [diagnostic_json(each) for each in diagnostics]})


def _plain_words(error: OSError) -> str:
    if isinstance(error, BrokenPipeError):
        return "the pipe was closed before all the output was written"
    return f"{error.filename or 'cannot write the output'}: {error.strerror or error}"


def _leave(message: str, status: int) -> NoReturn:
    with suppress(OSError):
        click.echo(f"error: {message}", err=True)
    sys.exit(status)


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def main() -> None:
    """Staff rosters from a small rule language.

    Exit status: 0 done; 1 no roster, or a roster with hard breaches; 2 bad input or usage.
    """


def run() -> NoReturn:
    """Runs the command line as a whole process. The context's `obj` is the time when that began."""
    # Until now the process has done nothing but compute, so its CPU time is its age.
    started = time.monotonic() - min(time.process_time(), 1.0)
    # The engine's own threads use the cores, and a BLAS pool only slows the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing and compiling make many objects and little garbage.
    gc.set_threshold(100_000, 20, 20)
    if _command_name() in _SOLVING and sys.stdout:
        _keep_native_code_off_stdout()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    status, classes = 0, ClassCache()
    try:
        main(prog_name="rosterdsl", obj=started)
    except SystemExit as leaving:
        if isinstance(leaving.code, str):
            raise
        status = leaving.code or 0
    except OSError as error:  # in printing the help
        _leave(_plain_words(error), BAD_INPUT)
    classes.save()
    _end_process(status)


def _command_name() -> str:
    return sys.argv[1] if sys.argv[1:] else ""


def _keep_native_code_off_stdout() -> None:
    """CBC prints to descriptor 1 from C. Python's stream moves to a copy, and 1 leads nowhere."""
    ours = os.fdopen(os.dup(1), "w", encoding=sys.stdout.encoding)
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    sys.stdout = sys.__stdout__ = ours  # type: ignore[misc]


def _end_process(status: int) -> NoReturn:
    broken = False
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            broken = True
    # Teardown is slow, and would wait for threads that are still inside a kernel.
    # Other processes, on the other hand, need it in order to be shut down.
    if broken or not (_command_name() == "batch" or "distributed" in sys.modules):
        os._exit(BAD_INPUT if broken else status)
    sys.exit(status)
