"""Loads the source folder beside this one, app/, under the name `pushwise`.

The name `app` may belong to the user's own program, so Pushwise never claims it. The source says
`from app.x import y`, and runs with an `__import__` that reads this as `pushwise.x`. Only when a
program's own `import app` finds our folder does `app.x` become a second name for `pushwise.x`.
"""

import builtins
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from app import *  # noqa: F403

_SOURCE = Path(__file__).parents[1] / "app"
_THIS = sys.modules[__name__]


def _renamed(name: str) -> str:
    root, dot, rest = name.partition(".")
    return f"pushwise{dot}{rest}" if root == "app" else name


def _import(
    name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
) -> ModuleType:
    return builtins.__import__(name if level else _renamed(name), globals, locals, fromlist, level)


_BUILTINS = vars(builtins) | {"__import__": _import}


class _Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        if self.name == _renamed(self.name):
            vars(module)["__builtins__"] = _BUILTINS
            super().exec_module(module)
        else:
            sys.modules[self.name] = import_module(_renamed(self.name))


class _Finder:
    """Gives our modules, and no others, to the loader above."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if path is None or sys.modules.get(name.partition(".")[0]) is not _THIS:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(name, spec.loader.path)
        return spec


__path__ = [str(_SOURCE)]
__file__ = str(_SOURCE / "__init__.py")
sys.meta_path.insert(0, _Finder())
_Loader(__name__, __file__).exec_module(_THIS)
