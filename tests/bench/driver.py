"""Levels, a policy and ways to run the real command, for the batch tests."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager

import psutil
import pytest

from pushwise.cli import main

UNSOLVABLE = "######\n#$ @.#\n#    #\n######"
NO_PLAYER = "#####\n# $.#\n#####"
SAMPLER = ("--solver", "luby", "--policy", "uniform")
# Never gives up on UNSOLVABLE, which holds a worker for as long as a test needs.
ENDLESS = (*SAMPLER, "--sims", 10**12)


def corridor(length):
    """Won by pushing right `length` times, and in no shorter way."""
    wall = "#" * (length + 4)
    return f"{wall}\n#@${' ' * (length - 1)}.#\n{wall}"


def corridors(count):
    return [corridor(1 + index % 5) for index in range(count)]


def write_levels(path, boards):
    path.write_text("".join(f"; {index}\n{board}\n\n" for index, board in enumerate(boards, 1)))
    return path


def write_policy(path, logits=(0, 0, 0, 2), side=None):
    """A network that answers `logits` everywhere; with `side`, for small boards only."""
    onnx = pytest.importorskip("onnx")
    make, real = onnx.helper, onnx.TensorProto.FLOAT
    value = make.make_tensor("value", real, [1, 4], logits)
    graph = make.make_graph(
        [make.make_node("Constant", [], ["logits"], value=value)],
        "constant",
        [make.make_tensor_value_info("planes", real, [1, 4, side or "h", side or "w"])],
        [make.make_tensor_value_info("logits", real, [1, 4])],
    )
    onnx.save(make.make_model(graph, opset_imports=[make.make_opsetid("", 17)], ir_version=8), path)
    return path


def records(path):
    lines = path.read_text().split("\n")[:-1] if path.exists() else []
    return [record for record in map(json.loads, lines) if "status" in record]


def timeless(path):
    """A file's results in a fixed order, without their times."""
    ordered = sorted(records(path), key=lambda row: (row["collection"], row["number"], row["seed"]))
    return [{key: row[key] for key in row if not key.endswith("seconds")} for row in ordered]


def run(capsys, *arguments):
    """Run a command in this process; gives its exit code, output and errors."""
    with pytest.raises(SystemExit) as stop:
        main([str(argument) for argument in arguments])
    return stop.value.code, *capsys.readouterr()


@contextmanager
def started(*arguments, module="pushwise", **popen):
    """A command in a process of its own, which does not outlive the block."""
    command = [sys.executable, "-m", module, *map(str, arguments)]
    popen = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **popen}
    with subprocess.Popen(command, text=True, start_new_session=True, **popen) as process:
        try:
            yield process
        finally:
            for each in [*family(process), process]:
                if alive(each):
                    each.kill()


def family(process):
    return psutil.Process(process.pid).children(recursive=True) if alive(process) else []


def workers(process):
    return [each for each in family(process) if "spawn_main" in " ".join(each.cmdline())]


def alive(process):
    try:
        return psutil.Process(process.pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def eventually(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return value
