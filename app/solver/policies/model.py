"""Policy files: finding, checking and running a network in a format of docs/policies.md."""

import functools
import hashlib
import math
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ...errors import PolicyError
from ...paths import asset, typed_path
from .onnx_files import first_line, open_session, read, read_weights
from .shipped import SHIPPED_POLICIES
from .users import Code

if TYPE_CHECKING:
    import numpy as np

FORMAT_KEY = "pushwise.format"


class Evaluation(NamedTuple):
    """A network's outputs for one state."""

    logits: list[float]
    """One for each Direction."""
    distance: float = 0.0
    dead: float = 0.0


class PushScores(NamedTuple):
    """A network's outputs for one layout. Each list has a value for each push on offer."""

    logits: list[float]
    walk_costs: list[float]
    """What a push's logit loses for each step that the player must walk to it."""
    distances: list[float]
    """The moves that are left after the push."""
    dead: float


def policy_path(name: str) -> Path | None:
    """The file behind a policy's name; the uniform policy has none."""
    if name == "uniform":
        return None
    if name in SHIPPED_POLICIES:
        return asset("policies", f"{name}.onnx")
    return typed_path(name)


def policy_hash(name: str) -> str:
    """Identifies a policy by its content, wherever it keeps its weights."""
    if code := Code.named(name):
        return code.digest()
    path = policy_path(name)
    if path is None:
        return name
    content = read(path)
    return hashlib.sha256(b"".join([content, *read_weights(path, content).values()])).hexdigest()


def load_model(name: str) -> "StepModel | PushModel | None":
    """The network behind a policy's name, loaded once for each version of its file."""
    path = policy_path(name)
    if path is None:
        return None
    try:
        status = path.stat()
    except OSError as error:
        names = (
            "" if path.suffix else f"; the named ones are {', '.join(SHIPPED_POLICIES)}, uniform"
        )
        raise PolicyError(f"{path}: can't read the policy: {error.strerror}{names}") from error
    return _load(path, (status.st_ino, status.st_mtime_ns, status.st_size))


@functools.lru_cache(maxsize=8)
def _load(path: Path, version: tuple[int, int, int]) -> "StepModel | PushModel":
    session = open_session(path)
    takes_neighbours = any(each.name == "neighbours" for each in session.get_inputs())
    evident = PushModel if takes_neighbours else StepModel
    number = session.get_modelmeta().custom_metadata_map.get(FORMAT_KEY, str(evident.FORMAT))
    for kind in (StepModel, PushModel):
        if number == str(kind.FORMAT):
            return kind(path, session)
    raise PolicyError(f"{path}: policy format {number!r} needs a newer Pushwise")


class Model:
    """What the formats share."""

    OUTPUTS: tuple[str, ...]

    def __init__(self, path: Path, session: Any) -> None:
        self.path = path
        self._session = session
        self._shapes = {each.name: each.shape for each in session.get_inputs()}
        present = {output.name for output in session.get_outputs()}
        if "logits" not in present:
            raise PolicyError(f"{path}: a policy has an output named logits")
        self._outputs = [name for name in self.OUTPUTS if name in present]
        self.has_distance = "distance" in present

    def _run(self, inputs: "dict[str, np.ndarray]") -> "dict[str, np.ndarray]":
        try:
            arrays = self._session.run(self._outputs, inputs)
        except Exception as error:  # onnxruntime's errors share no narrower base.
            raise PolicyError(f"{self.path}: the network failed: {first_line(error)}") from error
        return dict(zip(self._outputs, arrays, strict=True))

    def _numbers(self, name: str, array: "np.ndarray", size: int, places: Any = None) -> Any:
        """An output that must have `size` values, as a list: all, or those at `places`."""
        if array.size == size:
            numbers = (array.ravel() if places is None else array.take(places)).tolist()
            if math.isfinite(sum(numbers)):
                return numbers
        wanted = f"{size} finite numbers" if places is None else "4 finite numbers for each square"
        raise PolicyError(f"{self.path}: {name} must be {wanted}")


class StepModel(Model):
    """Sees a state as a picture, and scores its four steps."""

    FORMAT = 1
    OUTPUTS = ("logits", "distance", "dead")

    def __init__(self, path: Path, session: Any) -> None:
        import numpy as np

        from .planes import STATE_PLANE_COUNT as MOST

        super().__init__(path, session)
        shape = self._shapes["planes"] if list(self._shapes) == ["planes"] else []
        if len(shape) != 4 or shape[1] not in range(1, MOST + 1):
            raise PolicyError(
                f"{path}: a policy of format 1 has one input, "
                f"planes [1, 1 to {MOST}, height, width]"
            )
        self._plane_count = shape[1]
        self._size = [side if isinstance(side, int) else None for side in shape[2:]]
        self.evaluate(np.ones((MOST, *(side or 8 for side in self._size)), np.float32))

    def input_size(self, height: int, width: int) -> tuple[int, int]:
        """The size to pad a board's interior to: its own, unless the network's is fixed."""
        rows, columns = self._size[0] or height, self._size[1] or width
        if height > rows or width > columns:
            raise PolicyError(
                f"{self.path}: takes boards up to {columns + 2}×{rows + 2}, "
                f"and this one is {width + 2}×{height + 2}"
            )
        return rows, columns

    def evaluate(self, planes: "np.ndarray") -> Evaluation:
        """`planes` is [STATE_PLANE_COUNT, height, width]; the network gets as many as it takes."""
        outputs = self._run({"planes": planes[None, : self._plane_count]})
        logits = self._numbers("logits", outputs.pop("logits"), 4)
        rest = {name: self._numbers(name, array, 1)[0] for name, array in outputs.items()}
        return Evaluation(logits, **rest)


class PushModel(Model):
    """Sees a layout as a list of floor squares, and scores every push."""

    FORMAT = 2
    OUTPUTS = ("logits", "walk_cost", "distance", "dead")

    def __init__(self, path: Path, session: Any) -> None:
        import numpy as np

        from .planes import LAYOUT_PLANE_COUNT as MOST

        super().__init__(path, session)
        shape = self._shapes["planes"] if set(self._shapes) == {"planes", "neighbours"} else []
        if len(shape) != 2 or shape[1] not in range(1, MOST + 1):
            raise PolicyError(
                f"{path}: a policy of format 2 has two inputs, "
                f"planes [squares, 1 to {MOST}] and neighbours [squares, 9]"
            )
        if any(each and isinstance(each[0], int) for each in self._shapes.values()):
            raise PolicyError(
                f"{path}: takes a fixed number of squares; export it with a dynamic first axis "
                "on planes and neighbours"
            )
        self._plane_count = shape[1]
        self._as_indices = functools.partial(np.array, dtype=np.intp)
        self.evaluate(np.ones((3, MOST), np.float32), np.zeros((3, 9), np.int64), list(range(12)))

    def evaluate(
        self, planes: "np.ndarray", neighbours: "np.ndarray", places: list[int]
    ) -> PushScores:
        """`places` has 4 × row + direction for each push on offer."""
        outputs = self._run({"planes": planes[:, : self._plane_count], "neighbours": neighbours})
        size, indices = 4 * len(planes), self._as_indices(places)
        logits, walk_costs, distances = [
            self._numbers(name, outputs[name], size, indices)
            if name in outputs
            else [0.0] * len(places)
            for name in ("logits", "walk_cost", "distance")
        ]
        (dead,) = self._numbers("dead", outputs["dead"], 1) if "dead" in outputs else (0.0,)
        return PushScores(logits, walk_costs, distances, dead)
