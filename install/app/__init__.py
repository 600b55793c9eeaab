"""`app`, Pushwise's first import name. It steps aside for any other `app` that Python can find."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

_SITE = Path(__file__).resolve().parents[1]


def _other_app() -> ModuleSpec | None:
    """What `import app` would find without us."""
    elsewhere = [entry for entry in sys.path if Path(entry).resolve() != _SITE]
    # Python 3.11 still allows finders without find_spec, such as that of an old six.
    for finder in (each for each in sys.meta_path if hasattr(each, "find_spec")):
        if spec := finder.find_spec("app", elsewhere if finder is PathFinder else None):
            folders = spec.submodule_search_locations or ()
            # A folder without any Python in it is someone's data.
            if spec.origin or any(next(Path(each).rglob("*.py"), None) for each in folders):
                return spec
    return None


def _load(spec: ModuleSpec | None) -> ModuleType:
    assert spec
    module = sys.modules["app"] = module_from_spec(spec)
    if spec.loader:
        spec.loader.exec_module(module)
    return module


def _ours_unless_theirs(name: str) -> object:
    """For a folder without __init__.py, beside which `from app import solve` has always worked."""
    if name.startswith("_") or PathFinder.find_spec(name, sys.modules["app"].__path__):
        raise AttributeError(f"module 'app' has no attribute {name!r}")
    return getattr(import_module("pushwise"), name)


if not (_theirs := _other_app()):
    _load(spec_from_file_location("app", _SITE / "pushwise" / "__init__.py"))
elif _theirs.origin:
    _load(_theirs)
else:
    vars(_load(_theirs))["__getattr__"] = _ours_unless_theirs
