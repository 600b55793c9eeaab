"""The errors a user can cause. Each message names the file, the place and the cause."""

import importlib
from types import ModuleType


class PushwiseError(Exception):
    """Bad input: shown as one message, with exit code 2."""


class LevelError(PushwiseError):
    """A level or a level file can't be read or played."""


class MoveError(PushwiseError):
    """A LURD string is malformed or breaks the rules."""


class PolicyError(PushwiseError):
    """A policy can't be loaded or doesn't fit the level."""


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise PushwiseError(
            f'this needs the {extra} extra; in the Pushwise folder run: pip install ".[{extra}]"'
        ) from error
