"""The commands: parse, call, print."""

import importlib
import io
import os
import sys

import typer

from app import __version__
from app.errors import PushwiseError

COMMANDS = (
    "play",
    "levels",
    "solve",
    "bench",
    "report",
    "paper",
    "verify",
    "download",
    "generate",
    "train",
)
"""Each is the function of that name in the module of that name."""


def build_app() -> typer.Typer:
    cli = typer.Typer(
        help="A Sokoban game with a policy-guided solver. Without a command, opens the window.",
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    cli.callback()(lambda: None)
    for name in COMMANDS:
        cli.command(name)(getattr(importlib.import_module(f"app.cli.{name}"), name))
    return cli


def main(arguments: list[str] | None = None) -> None:
    """Run one command and exit: 0 done, 1 no solution, 2 bad input, 130 interrupted."""
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        # A title may hold characters that the terminal's encoding lacks.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    if arguments == ["--version"]:
        print(f"pushwise {__version__}")
        sys.exit(0)
    if not arguments or arguments[0] not in (*COMMANDS, "-h", "--help"):
        arguments = ["play", *arguments]
    try:
        build_app()(arguments, prog_name="pushwise")
    except PushwiseError as error:
        print(f"pushwise: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        # The reader has all it wants, as with `| head`; keep the final flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(0)
