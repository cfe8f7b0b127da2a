"""The `rosterdsl` command. Subcommand NAME is `command` in commands/NAME.py, imported when it is used."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any, NoReturn

import click

from rosterdsl import __version__
from rosterdsl.commands.shared.printing import BAD_INPUT, print_json, show_diagnostics
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.report.diagnostics import diagnostic_json

COMMANDS = (
    *("init", "check", "solve", "score", "next", "serve", "stand-in", "swap", "why", "staffing", "unroll"),
    *("explain", "translate", "fmt", "lsp", "batch", "api", "week"),
)
INTERRUPTED = 130


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"rosterdsl.commands.{cmd_name.replace('-', '_')}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        as_json = "--json" in ctx.args or "--progress" in ctx.args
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


def exit_status(started: float) -> int:
    """Runs the command line. The context's `obj` is the time when the process began."""
    try:
        main(prog_name="rosterdsl", obj=started)
    except SystemExit as leaving:
        if isinstance(leaving.code, str):
            raise
        return leaving.code or 0
    except OSError as error:  # in printing the help
        _leave(_plain_words(error), BAD_INPUT)
    return 0
