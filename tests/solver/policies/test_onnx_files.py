import numpy as np
import onnx
import pytest

from app import PolicyError, SolveOptions, generate_level, solve
from app.solver.policies.model import policy_hash
from tests.solver.models import with_weights_apart, write_push_policy

LEVEL = generate_level(0, 7, 7, 2)


def bound(policy):
    return solve(LEVEL, SolveOptions(solver="levin", policy=str(policy))).log_bound


def whole(tmp_path, seed=0):
    logits = np.random.default_rng(seed).random((12, 4))
    return write_push_policy(tmp_path / f"whole-{seed}.onnx", logits=logits)


@pytest.mark.parametrize("location", ["p.onnx.data", "é" * 100])
def test_weights_in_a_second_file_load_and_count_toward_the_hash(tmp_path, location):
    sources = [whole(tmp_path, seed) for seed in range(2)]
    copies = [
        with_weights_apart(source, tmp_path / str(seed) / "p.onnx", location)
        for seed, source in enumerate(sources)
    ]
    assert [*map(bound, copies)] == [*map(bound, sources)]
    assert policy_hash(copies[0]) != policy_hash(copies[1])


def test_missing_or_short_weights_are_named(tmp_path):
    policy = with_weights_apart(whole(tmp_path), tmp_path / "p.onnx")
    (tmp_path / "weights.data").write_bytes(b"cut")
    with pytest.raises(PolicyError, match=r"p\.onnx: .*weights\.data"):
        bound(policy)
    (tmp_path / "weights.data").unlink()
    with pytest.raises(PolicyError, match=r"p\.onnx: keeps its weights in weights\.data"):
        bound(policy)


def test_weights_outside_the_folder_are_refused(tmp_path):
    path = tmp_path / "inner" / "p.onnx"
    with_weights_apart(whole(tmp_path), path, "xx_weights")
    path.write_bytes(path.read_bytes().replace(b"xx_weights", b"../weights"))
    with pytest.raises(PolicyError, match="must be inside its own folder"):
        bound(path)


def test_a_newer_ir_version_loads_and_a_newer_opset_is_named(tmp_path):
    model = onnx.load(whole(tmp_path))
    model.ir_version = 99
    onnx.save(model, tmp_path / "ir.onnx")
    assert bound(tmp_path / "ir.onnx") == bound(whole(tmp_path))
    model.opset_import[0].version = 99
    onnx.save(model, tmp_path / "opset.onnx")
    with pytest.raises(PolicyError, match=r"opset\.onnx: .*export it with opset \d+ or lower"):
        bound(tmp_path / "opset.onnx")


def test_an_unknown_operator_is_named(tmp_path):
    model = onnx.load(whole(tmp_path))
    model.graph.node[0].op_type = "Divination"
    onnx.save(model, tmp_path / "p.onnx")
    with pytest.raises(PolicyError, match=r"p\.onnx: .*Divination"):
        bound(tmp_path / "p.onnx")
