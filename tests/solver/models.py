"""Tiny ONNX policies, built without torch."""

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper


def write_policy(path, shape=(1, 4, "h", "w"), version="1", name="planes", **outputs):
    """A policy whose outputs are the given constants."""
    outputs = outputs or {"logits": [0, 0, 0, 0]}
    nodes = [
        helper.make_node(
            "Constant", [], [key], value=numpy_helper.from_array(np.array([value], np.float32))
        )
        for key, value in outputs.items()
    ]
    graph = helper.make_graph(
        nodes,
        "policy",
        [helper.make_tensor_value_info(name, TensorProto.FLOAT, shape)],
        [helper.make_tensor_value_info(key, TensorProto.FLOAT, None) for key in outputs],
    )
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 17)], ir_version=8)
    helper.set_model_props(model, {"pushwise.format": version})
    path.write_bytes(model.SerializeToString())
    return str(path)


def write_push_policy(path, planes=12, inputs=("planes", "neighbours"), **outputs):
    """Format 2. An output is the planes times a [planes, 4] matrix; `dead` is a constant."""
    outputs = outputs or {"logits": np.zeros((planes, 4))}
    weights = [
        numpy_helper.from_array(np.array(value, np.float32), f"{key}.weights")
        for key, value in outputs.items()
    ]
    nodes = [
        helper.make_node("Identity", ["dead.weights"], [key])
        if key == "dead"
        else helper.make_node("MatMul", ["planes", f"{key}.weights"], [key])
        for key in outputs
    ]
    kinds = {
        "planes": (TensorProto.FLOAT, ("n", planes)),
        "neighbours": (TensorProto.INT64, ("n", 9)),
    }
    graph = helper.make_graph(
        nodes,
        "policy",
        [helper.make_tensor_value_info(name, *kinds[name]) for name in inputs],
        [helper.make_tensor_value_info(key, TensorProto.FLOAT, None) for key in outputs],
        weights,
    )
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 17)], ir_version=8)
    helper.set_model_props(model, {"pushwise.format": "2"})
    onnx.save(model, path)
    return str(path)


def with_weights_apart(source, path, location="weights.data"):
    """A copy of a model as torch writes large ones."""
    path.parent.mkdir(exist_ok=True)
    model = onnx.load(source)
    onnx.save(model, path, save_as_external_data=True, location=location, size_threshold=0)
    return str(path)
