"""The commands: parse, call, print."""

import errno
import glob
import importlib
import io
import keyword
import os
import sys
from contextlib import suppress

import typer

from .. import __version__
from ..errors import PushwiseError
from ..terminal import guarded_output

COMMANDS = (
    "play",
    "levels",
    "solve",
    "bench",
    "report",
    "paper",
    "verify",
    "shorten",
    "convert",
    "rate",
    "import",
    "export",
    "download",
    "generate",
    "train",
)
"""Each is the function of that name in the module of that name, with `_` after a keyword."""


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
        attribute = f"{name}_" if keyword.iskeyword(name) else name
        cli.command(name)(getattr(importlib.import_module(f"{__name__}.{attribute}"), attribute))
    return cli


def main(arguments: list[str] | None = None) -> None:
    """Run one command and exit: 0 done, 1 no solution, 2 bad input, 130 interrupted."""
    for stream in (sys.stdout, sys.stderr):
        # A title may hold characters that the terminal's encoding lacks.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    with guarded_output():
        _run(sys.argv[1:] if arguments is None else arguments)


def _run(arguments: list[str]) -> None:
    if arguments == ["--version"]:
        print(f"pushwise {__version__}")
        sys.exit(0)
    arguments = [name for argument in arguments for name in _expanded(argument)]
    if not arguments or arguments[0] not in (*COMMANDS, "-h", "--help"):
        arguments = ["play", *arguments]
    try:
        build_app()(arguments, prog_name="pushwise")
    except PushwiseError as error:
        with suppress(OSError):
            print(f"pushwise: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
    except (SystemExit, OSError) as error:
        # Typer and Rich answer a closed pipe with exit code 1, which here means unsolved.
        if _is_closed_pipe(error.__context__ if isinstance(error, SystemExit) else error):
            sys.exit(0)
        raise
    finally:
        _flush_output()


def _expanded(argument: str) -> list[str]:
    """The files that an argument with `*` or `?` matches, as Windows shells leave that to us."""
    if not {"*", "?"} & set(argument) or os.path.lexists(argument):
        return [argument]
    pattern = argument.replace("[", "[[]")
    return sorted(glob.glob(pattern, recursive=True)) or [argument]  # noqa: PTH207 (may be absolute)


def _is_closed_pipe(error: BaseException | None) -> bool:
    """The reader has all it wants, as with `| head`. Windows calls that an invalid argument."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.filename is None:
        return error.errno in (errno.EPIPE, errno.EINVAL)
    return isinstance(error, BrokenPipeError)


def _flush_output() -> None:
    """Python's own last flush would complain of a closed pipe, and change the exit code."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError as error:
            if _is_closed_pipe(error):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
