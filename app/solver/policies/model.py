"""Policy files: finding, checking and running an ONNX network."""

import functools
import hashlib
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from app.errors import PolicyError
from app.paths import asset
from app.solver.policies.shipped import SHIPPED_POLICIES

if TYPE_CHECKING:
    import numpy as np

FORMAT_KEY, POLICY_FORMAT = "pushwise.format", 1

_OUTPUT_SIZES = {"logits": 4, "distance": 1, "dead": 1}


class Evaluation(NamedTuple):
    logits: list[float]
    distance: float = 0.0
    dead: float = 0.0


def policy_path(name: str) -> Path | None:
    """The file behind a policy's name; the uniform policy has none."""
    if name == "uniform":
        return None
    return (
        asset("policies", f"{name}.onnx") if name in SHIPPED_POLICIES else Path(name).expanduser()
    )


def policy_hash(name: str) -> str:
    """Identifies a policy by its content."""
    path = policy_path(name)
    return hashlib.sha256(_read(path)).hexdigest() if path else name


def load_model(name: str) -> "Model | None":
    """The network behind a policy's name, loaded once for each version of its file."""
    path = policy_path(name)
    if path is None:
        return None
    try:
        status = path.stat()
    except OSError as error:
        raise PolicyError(f"{path}: can't read the policy: {error.strerror}") from error
    return _load(path, (status.st_ino, status.st_mtime_ns, status.st_size))


@functools.lru_cache(maxsize=8)
def _load(path: Path, version: tuple[int, int, int]) -> "Model":
    return Model(path)


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise PolicyError(f"{path}: can't read the policy: {error.strerror}") from error


class Model:
    """A network in the format of docs/policies.md, run on one thread and one state at a time."""

    def __init__(self, path: Path) -> None:
        # These take a while to import, and the window's first frame must not wait for them.
        import numpy as np
        import onnxruntime

        from app.solver.policies.planes import STATE_PLANE_COUNT as PLANE_COUNT

        onnxruntime.disable_telemetry_events()
        self.path = path
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.log_severity_level = 4
        content = _read(path)
        try:
            self._session = onnxruntime.InferenceSession(content, options, ["CPUExecutionProvider"])
        except Exception as error:  # onnxruntime's errors share no narrower base.
            raise PolicyError(f"{path}: damaged, or not an ONNX model") from error
        version = self._session.get_modelmeta().custom_metadata_map.get(FORMAT_KEY, "1")
        if version != str(POLICY_FORMAT):
            raise PolicyError(f"{path}: policy format {version!r} needs a newer Pushwise")
        inputs = self._session.get_inputs()
        shape = inputs[0].shape if [each.name for each in inputs] == ["planes"] else []
        if len(shape) != 4 or shape[1] not in range(1, PLANE_COUNT + 1):
            raise PolicyError(
                f"{path}: a policy has one input, planes [1, 1 to {PLANE_COUNT}, height, width]"
            )
        self._plane_count = shape[1]
        self._size = [side if isinstance(side, int) else None for side in shape[2:]]
        present = {output.name for output in self._session.get_outputs()}
        if "logits" not in present:
            raise PolicyError(f"{path}: a policy has an output named logits")
        self._outputs = [name for name in _OUTPUT_SIZES if name in present]
        self.has_distance = "distance" in present
        trial_size = [side or 8 for side in self._size]
        self.evaluate(np.ones((1, PLANE_COUNT, *trial_size), np.float32))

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
        """`planes` is [1, PLANE_COUNT, height, width]; the network gets as many as it takes."""
        try:
            arrays = self._session.run(self._outputs, {"planes": planes[:, : self._plane_count]})
        except Exception as error:
            cause = str(error).strip().splitlines()[0]
            raise PolicyError(f"{self.path}: the network failed: {cause}") from error
        values = {}
        for name, array in zip(self._outputs, arrays, strict=True):
            numbers = array.ravel().tolist()
            # x - x is 0 only for a finite x.
            if len(numbers) != _OUTPUT_SIZES[name] or (total := sum(numbers)) - total != 0:
                raise PolicyError(
                    f"{self.path}: {name} must be {_OUTPUT_SIZES[name]} finite numbers"
                )
            values[name] = numbers if name == "logits" else numbers[0]
        return Evaluation(**values)
