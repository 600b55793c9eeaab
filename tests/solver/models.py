"""Tiny ONNX policies, built without torch."""

import numpy as np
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
