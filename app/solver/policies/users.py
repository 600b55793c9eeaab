"""A user's own policy in Python: loading its code, and checking each of its answers."""

import functools
import hashlib
import importlib
import importlib.util
import math
import re
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from ...errors import PolicyError
from ...levels.level import Level, State
from ...paths import typed_path
from ..search.protocols import Action, Context, Policy

Factory = Callable[[Level], Policy]

_NAME = re.compile(r"(?P<file>.+\.py)(?::(\w+))?|(?P<module>\w\w+(?:\.\w+)*|\w(?:\.\w+)+):(\w+)")
_ROUNDING = 1e-4
"""How far probabilities may sum above one, as those of a network in single precision do."""


class Code(NamedTuple):
    """What `mine.py:make` or `package.module:make` names. Only `factory` runs the file."""

    source: str
    function: str

    @classmethod
    def named(cls, name: str) -> "Code | None":
        if not (found := _NAME.fullmatch(name)):
            return None
        return cls(found["file"] or found["module"], found[2] or found[4] or "make")

    def __str__(self) -> str:
        return f"{self.source}:{self.function}"

    @property
    def is_file(self) -> bool:
        return self.source.endswith(".py")

    def path(self) -> Path:
        if self.is_file:
            return typed_path(self.source)
        _search_also(Path.cwd())
        with _blamed(f"{self}: can't import it"):
            spec = importlib.util.find_spec(self.source)
        if not (spec and spec.origin):
            raise PolicyError(f"{self}: there is no module {self.source}")
        return Path(spec.origin)

    def content(self) -> bytes:
        try:
            return self.path().read_bytes()
        except OSError as error:
            raise PolicyError(f"{self}: can't read the policy: {error.strerror}") from error

    def digest(self) -> str:
        return hashlib.sha256(self.content() + f":{self.function}".encode()).hexdigest()

    def pinned(self) -> "PinnedCode":
        return PinnedCode(self, self.path().absolute(), self.content())

    def factory(self) -> Factory:
        pinned = self.pinned()
        with _blamed(f"{self}: can't load it"):
            module = pinned.module()
        if not callable(found := getattr(module, self.function, None)):
            raise PolicyError(f"{self}: {self.source} has no function {self.function}(level)")
        return found


@dataclass(frozen=True, repr=False)
class PinnedCode:
    """A factory that carries its file's text: a batch runs one version, on any machine."""

    code: Code
    path: Path
    content: bytes

    def __repr__(self) -> str:
        return str(self.code)

    def __call__(self, level: Level) -> Policy:
        return getattr(self.module(), self.code.function)(level)

    def module(self) -> ModuleType:
        source = self.code.source
        if self.code.is_file:
            return _run(self.path, self.content, "")
        if self.path.suffix != ".py":
            return importlib.import_module(source)
        package = source if self.path.stem == "__init__" else source.rpartition(".")[0]
        return _run(self.path, self.content, package)


def _search_also(folder: Path) -> None:
    """Last, so that a user's file hides nothing that is installed."""
    if str(folder) not in sys.path:
        sys.path.append(str(folder))


@functools.lru_cache(maxsize=8)
def _run(path: Path, content: bytes, package: str) -> ModuleType:
    """Once for each version of the file."""
    module = ModuleType(f"_policy_{hashlib.sha256(content).hexdigest()[:12]}")
    module.__file__, module.__package__ = str(path), package
    sys.modules[module.__name__] = module
    _search_also(path.parents[package.count(".") + 1] if package else path.parent)
    exec(compile(content, path, "exec"), vars(module))
    return module


@contextmanager
def _blamed(place: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except (Exception, SystemExit) as error:
        raise _failure(place, error) from error


def _failure(place: str, error: BaseException) -> PolicyError:
    frames = traceback.extract_tb(error.__traceback__)
    ours = str(Path(__file__).parents[2]), "<", str(Path(functools.__file__).parent / "contextlib")
    theirs = [frame for frame in frames if not frame.filename.startswith(ours)]
    # The deepest line of the user's own file, though a library that it called may have raised.
    own = [frame for frame in theirs if frame.filename == theirs[0].filename]
    line = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
    cause = ": ".join(filter(None, (type(error).__name__, str(error))))
    return PolicyError(f"{place}: {cause}{line}")


class CheckedPolicy:
    """Raises PolicyError, with the policy's name and the level's, for any fault of the policy."""

    def __init__(self, factory: Factory, name: str, level: Level) -> None:
        # Boxoban's titles are numbers, and not those of the levels.
        title = f'the level titled "{level.title}"' if level.title.isdigit() else level.title
        self._place = f"policy {name}, on {title or 'the level'}"
        with _blamed(self._place):
            self._policy: Any = factory(level)
        if not all(hasattr(self._policy, each) for each in ("extend", "is_markovian")):
            kind = type(self._policy).__name__
            raise PolicyError(f"{self._place}: it gave a {kind}, not a pushwise.MarkovPolicy")
        if isinstance(self._policy, type):
            raise PolicyError(f"{self._place}: it gave a class, not an instance of it")
        self.is_markovian = bool(self._policy.is_markovian)
        self.has_distance = getattr(self._policy, "has_distance", hasattr(self._policy, "distance"))
        self.has_excluded = False
        """It gave some action probability 0, so a search that runs out of nodes proves nothing."""

    def extend(
        self, state: State, actions: Sequence[Action], context: Context
    ) -> Sequence[tuple[float, Context]]:
        try:
            steps = [
                (float(each), own) for each, own in self._policy.extend(state, actions, context)
            ]
        except MemoryError:
            raise
        except (Exception, SystemExit) as error:
            raise _failure(self._place, error) from error
        log_probs = [log_prob for log_prob, _ in steps]
        if cause := _fault(log_probs, len(actions)):
            raise PolicyError(f"{self._place}: {cause}")
        self.has_excluded |= -math.inf in log_probs
        return steps

    def log_probabilities(self, state: State, actions: Sequence[Action]) -> Sequence[float]:
        return [log_prob for log_prob, _ in self.extend(state, actions, None)]

    def distance(self, state: State) -> float:
        with _blamed(self._place):
            distance = float(self._policy.distance(state))
        if not 0 <= distance < math.inf:
            raise PolicyError(f"{self._place}: its distance is {distance}, not a number from 0")
        return distance


def _fault(log_probs: list[float], count: int) -> str:
    if len(log_probs) != count:
        return f"wrong length: it returned {len(log_probs)} values for {count} actions"
    total = sum([math.exp(min(each, 700)) for each in log_probs])
    if math.isnan(total):
        return f"it returned NaN: {log_probs}"
    if total > 1 + _ROUNDING:
        advice = "; it must return their logarithms" * (min(log_probs) >= 0)
        return f"its probabilities sum to {total:.4g}, above one{advice}"
    return ""
