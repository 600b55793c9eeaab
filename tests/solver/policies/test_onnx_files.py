import numpy as np
import onnx
import onnxruntime
import pytest

from pushwise import PolicyError, SolveOptions, generate_level, solve
from pushwise.solver.policies.model import policy_hash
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


def test_weights_in_a_second_file_load_before_onnxruntime_1_24(tmp_path, monkeypatch):
    newer = "add_external_initializers_from_files_in_memory"
    monkeypatch.setattr(onnxruntime.SessionOptions, newer, None, raising=False)
    apart = with_weights_apart(whole(tmp_path), tmp_path / "apart" / "p.onnx")
    assert bound(apart) == bound(whole(tmp_path))


def test_the_weights_file_or_a_misspelt_name_leads_to_the_policy(tmp_path):
    with_weights_apart(whole(tmp_path), tmp_path / "p.onnx", "p.onnx.data")
    with pytest.raises(PolicyError, match=r"only weights; the policy is p\.onnx$"):
        bound(tmp_path / "p.onnx.data")
    with pytest.raises(PolicyError, match=r"defualt: .*named ones are default"):
        bound("defualt")


def test_format_2_needs_no_metadata_but_any_number_of_squares(tmp_path):
    model = onnx.load(whole(tmp_path))
    del model.metadata_props[:]
    onnx.save(model, tmp_path / "bare.onnx")
    assert bound(tmp_path / "bare.onnx") == bound(whole(tmp_path))
    model.graph.input[0].type.tensor_type.shape.dim[0].dim_value = 3
    onnx.save(model, tmp_path / "fixed.onnx")
    with pytest.raises(PolicyError, match=r"fixed\.onnx: .*dynamic first axis"):
        bound(tmp_path / "fixed.onnx")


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
