"""From torch to the ONNX policy format, and back."""

import copy
import io
import warnings
from pathlib import Path

import onnx
import torch
from torch import Tensor, nn

from app.errors import PolicyError
from app.paths import replacing
from app.solver.policies.model import FORMAT_KEY, POLICY_FORMAT, load_model, policy_path
from app.training.step_policy.network import PolicyNetwork
from app.training.step_policy.planes import PLANE_COUNT


class _Exported(nn.Module):
    def __init__(self, network: PolicyNetwork) -> None:
        super().__init__()
        self.network = network

    def forward(self, planes: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        prediction = self.network(planes)
        return prediction.logits, prediction.distance, prediction.dead.sigmoid()


def export_policy(network: PolicyNetwork, path: Path) -> None:
    module = _Exported(copy.deepcopy(network).cpu())
    outputs = ["logits", "distance", "dead"]
    write_onnx(module, (PLANE_COUNT, 8, 8), outputs, path, any_size=True)


def write_onnx(
    module: nn.Module, shape: tuple[int, int, int], outputs: list[str], path: Path, any_size: bool
) -> None:
    """Export `module`, which takes one batch of planes of `shape`."""
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        # The tracing exporter is deprecated, but takes a fraction of a second, once a round.
        warnings.simplefilter("ignore")
        torch.onnx.export(
            module,
            (torch.ones(1, *shape),),
            buffer,  # type: ignore[arg-type]
            input_names=["planes"],
            output_names=outputs,
            dynamic_axes={"planes": {2: "height", 3: "width"} if any_size else {}},
            opset_version=17,
            # Unfolded weights keep their names, which lets `import_policy` find them.
            do_constant_folding=False,
            dynamo=False,
        )
    model = onnx.load_from_string(buffer.getvalue())
    onnx.helper.set_model_props(model, {FORMAT_KEY: str(POLICY_FORMAT)})
    with replacing(path) as scratch:
        scratch.write_bytes(model.SerializeToString())


def import_policy(name: str) -> PolicyNetwork:
    """The torch network inside a policy that `export_policy` wrote."""
    path = policy_path(name)
    if path is None:
        raise PolicyError(f"{name}: has no weights to start from")
    load_model(name)
    graph = onnx.load_from_string(path.read_bytes()).graph
    weights = {
        tensor.name: torch.tensor(onnx.numpy_helper.to_array(tensor))
        for tensor in graph.initializer
    }
    # The exporter stores equal tensors once.
    for node in graph.node:
        if node.op_type == "Identity" and node.input[0] in weights:
            weights[node.output[0]] = weights[node.input[0]]
    weights = {key.removeprefix("network."): value for key, value in weights.items()}
    try:
        blocks = sum(key.endswith(".first.matrix") for key in weights)
        network = PolicyNetwork(len(weights["stem.bias"]), blocks)
        network.load_state_dict({key: weights[key] for key in network.state_dict()})
    except (KeyError, RuntimeError) as error:
        raise PolicyError(f"{path}: not a network made by the teacher or levin method") from error
    return network
