"""Opening an ONNX file as other tools write it, and saying why when that fails."""

import re
from pathlib import Path
from typing import Any

from ...errors import PolicyError

# ONNX files are protocol buffers. These two fields are all that we read ourselves.
_IR_VERSION_TAG = b"\x08"
_WEIGHTS_LOCATION = re.compile(rb"\x0a\x08location\x12([\x01-\x7f]|[\x80-\xff][\x01-\x7f])")
_WEIGHTS_FOLDER = "session.model_external_initializers_file_folder_path"

_NEWER_IR = re.compile(r"max supported IR version: (\d+)")
_NEWER_OPSET = re.compile(r"is till opset (\d+)")


def read(path: Path, what: str = "the policy") -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise PolicyError(f"{path}: can't read {what}: {error.strerror}") from error


def weight_files(content: bytes) -> list[str]:
    """The files, relative to its folder, in which a model keeps weights."""
    names = set()
    for match in _WEIGHTS_LOCATION.finditer(content):
        length = sum((byte & 0x7F) << 7 * place for place, byte in enumerate(match[1]))
        names.add(content[match.end() : match.end() + length].decode(errors="replace"))
    return sorted(names)


def read_weights(path: Path, content: bytes) -> dict[str, bytes]:
    """The content of each of the `weight_files` of the model at `path`."""
    weights = {}
    for name in weight_files(content):
        if Path(name).anchor or ".." in Path(name).parts or "\0" in name:
            raise PolicyError(f"{path}: its weights, {name!r}, must be inside its own folder")
        try:
            weights[name] = (path.parent / name).read_bytes()
        except OSError as error:
            raise PolicyError(
                f"{path}: keeps its weights in {name}, which must be copied with it: "
                f"{error.strerror}"
            ) from error
    return weights


def open_session(path: Path) -> Any:
    """An onnxruntime session on one CPU thread."""
    # It takes a while to import, and the window's first frame must not wait for it.
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 4
    content = read(path)
    if weights := read_weights(path, content):
        _offer_weights(options, path.parent, weights)
    while True:
        try:
            return onnxruntime.InferenceSession(content, options, ["CPUExecutionProvider"])
        except Exception as error:  # onnxruntime's errors share no narrower base.
            # Exporters stamp their own IR version, though a policy seldom uses what is new in it.
            newest = _NEWER_IR.search(str(error))
            if not (newest and content[:1] == _IR_VERSION_TAG and content[1] > int(newest[1])):
                raise PolicyError(f"{path}: {_cause(error, path, weights)}") from error
            content = _IR_VERSION_TAG + bytes([int(newest[1])]) + content[2:]


def _offer_weights(options: Any, folder: Path, weights: dict[str, bytes]) -> None:
    """From memory, so that a new export can't change them under a search; that needs 1.24."""
    if from_memory := getattr(options, "add_external_initializers_from_files_in_memory", None):
        from_memory(list(weights), list(weights.values()), [*map(len, weights.values())])
    else:
        options.add_session_config_entry(_WEIGHTS_FOLDER, str(folder.absolute()))


def first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0]


def _cause(error: Exception, path: Path, weights: dict[str, bytes]) -> str:
    text = first_line(error)
    if opset := _NEWER_OPSET.search(text):
        return (
            f"its operator set is too new; export it with opset {opset[1]} or lower, "
            "or upgrade onnxruntime"
        )
    if ir := _NEWER_IR.search(text):
        return f"its IR version is too new; save it with {ir[1]} or lower, or upgrade onnxruntime"
    if path.suffix == ".data" and path.with_suffix("").is_file():
        return f"holds only weights; the policy is {path.stem}"
    if "protobuf" in text.lower() or "No graph" in text or "Missing opset" in text:
        return "damaged, or not an ONNX model"
    files = f" with the weights in {', '.join(weights)}" if weights else ""
    return f"onnxruntime can't load it{files}: {text}"
