"""From torch to the ONNX policy format, and back."""

import copy
import io
import warnings
from pathlib import Path

import onnx
import torch
from torch import Tensor, nn

from ...errors import PolicyError
from ...paths import replacing
from ...solver.policies.model import FORMAT_KEY, PushModel, load_model, policy_path
from ...solver.policies.planes import LAYOUT_PLANE_COUNT
from .int8 import from_int8, to_int8
from .migration import from_format_1, is_format_1
from .network import Board, PolicyNetwork


class _Exported(nn.Module):
    def __init__(self, network: PolicyNetwork, sharpness: float, move_price: float) -> None:
        super().__init__()
        self.network, self.sharpness, self.move_price = network, sharpness, move_price

    def forward(self, planes: Tensor, neighbours: Tensor) -> tuple[Tensor, ...]:
        logits, walk_costs, distances, dead, *_ = self.network(planes, Board(neighbours))
        return (
            (logits - self.move_price * distances) * self.sharpness,
            (walk_costs + self.move_price) * self.sharpness,
            distances,
            dead.sigmoid(),
        )


def export_policy(
    network: PolicyNetwork, path: Path, sharpness: float = 1.0, move_price: float = 0.0
) -> None:
    """A push's logit loses `move_price` for each move that the network expects it to take."""
    inputs = {
        "planes": torch.ones(5, LAYOUT_PLANE_COUNT),
        "neighbours": torch.zeros(5, 9, dtype=torch.int64),
    }
    module = _Exported(copy.deepcopy(network).cpu(), sharpness, move_price)
    to_int8(module)
    write_onnx(module, inputs, list(PushModel.OUTPUTS), PushModel.FORMAT, path)


def write_onnx(
    module: nn.Module, inputs: dict[str, Tensor], outputs: list[str], version: int, path: Path
) -> None:
    """Export `module` in policy format `version`, traced on `inputs`."""
    any_length = {name: {0: "squares"} for name in inputs if version == PushModel.FORMAT}
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        # The tracing exporter is deprecated, but takes a fraction of a second, once a round.
        warnings.simplefilter("ignore")
        torch.onnx.export(
            module,
            tuple(inputs.values()),
            buffer,  # type: ignore[arg-type]
            input_names=list(inputs),
            output_names=outputs,
            dynamic_axes=any_length,
            opset_version=17,
            # Unfolded weights keep their names, which lets `import_policy` find them.
            do_constant_folding=False,
            dynamo=False,
        )
    model = onnx.load_from_string(buffer.getvalue())
    onnx.helper.set_model_props(model, {FORMAT_KEY: str(version)})
    with replacing(path) as scratch:
        scratch.write_bytes(model.SerializeToString())


def import_policy(name: str) -> PolicyNetwork:
    """The torch network inside a policy that `export_policy` wrote."""
    path = policy_path(name)
    if path is None:
        raise PolicyError(f"{name}: has no weights to start from")
    load_model(name)
    try:
        weights = _stored_weights(path)
        weights = from_format_1(weights) if is_format_1(weights) else weights | from_int8(weights)
        blocks = sum(key.endswith(".first.matrix") for key in weights)
        network = PolicyNetwork(len(weights["stem.bias"]), blocks)
        # No output reads the plan, so its head is not in the file and starts afresh.
        weights |= network.plan.state_dict(prefix="plan.")
        network.load_state_dict({key: weights[key] for key in network.state_dict()})
    except (KeyError, IndexError, RuntimeError, TypeError, onnx.checker.ValidationError) as error:
        raise PolicyError(f"{path}: not a network made by the teacher or levin method") from error
    return network


def _stored_weights(path: Path) -> dict[str, Tensor]:
    graph = onnx.load(path, "protobuf").graph
    weights = {
        tensor.name: torch.tensor(onnx.numpy_helper.to_array(tensor))
        for tensor in graph.initializer
    }
    # The exporter stores equal tensors once.
    for node in graph.node:
        if node.op_type == "Identity" and node.input[0] in weights:
            weights[node.output[0]] = weights[node.input[0]]
    return {key.removeprefix("network."): value for key, value in weights.items()}
