from random import Random

import pytest

from pushwise import generate_level
from pushwise.levels.floor import Floor
from pushwise.solver.policies.model import load_model
from pushwise.training.step_network.examples import collate
from pushwise.training.teacher.distances import DistanceTable
from pushwise.training.teacher.labelling import Teacher
from tests.solver.models import with_weights_apart

torch = pytest.importorskip("torch", reason="needs the train extra")

from pushwise.training.muon import Muon  # noqa: E402
from pushwise.training.step_network.export import export_policy, import_policy  # noqa: E402
from pushwise.training.step_network.network import Board, Boards, PolicyNetwork  # noqa: E402


def example(*size):
    level = generate_level(1, *size)
    return Teacher(DistanceTable(Floor(level)), Random(0)).label(level.start)


def alone(network, example):
    return network(torch.from_numpy(example.planes), Board(torch.from_numpy(example.neighbours)))


@pytest.mark.parametrize(("threads", "channels"), [(2, 8), (1, 8), (1, 32)])
@pytest.mark.parametrize(("precision", "error"), [(torch.float32, 1e-4), (torch.bfloat16, 0.1)])
def test_a_batch_has_the_gradients_that_autograd_finds_board_by_board(
    monkeypatch, precision, error, threads, channels
):
    monkeypatch.setattr(torch, "get_num_threads", lambda: threads)

    def gradients(predictions):
        loss = sum(output.sin().sum() for prediction in predictions for output in prediction)
        parts = torch.autograd.grad(loss, list(network.parameters()))
        return torch.cat([part.flatten() for part in parts])

    torch.manual_seed(0)
    network, examples = PolicyNetwork(channels, 2), [example(7, 6, 2), example(12, 5, 1)] * 4
    planes, neighbours, layouts, *_ = map(torch.from_numpy, collate(examples))
    found = gradients([network(planes, Boards(neighbours, layouts, precision))])
    expected = gradients([alone(network, each) for each in examples])
    assert (found - expected).norm() < error * expected.norm()


def test_the_exported_network_agrees_with_torch_and_survives_a_round_trip(tmp_path):
    network, shown = import_policy("default"), example(15, 7, 2)
    export_policy(network, tmp_path / "p.onnx", sharpness=3, move_price=0.5)
    scores = load_model(str(tmp_path / "p.onnx")).evaluate(*shown[:3])
    for source in (network, import_policy(str(tmp_path / "p.onnx"))):
        logits, walk_costs, distances, dead, *_ = alone(source, shown)
        outputs = (3 * logits - 1.5 * distances, 3 * walk_costs + 1.5, distances)
        for found, expected in zip(scores[:3], outputs, strict=True):
            expected = expected.flatten()[shown.places]
            assert (torch.tensor(found) - expected).norm() < 0.1 * expected.norm()
        assert scores.dead == pytest.approx(dead.sigmoid().item(), abs=0.05)


def test_a_policy_with_its_weights_apart_serves_to_start_from(tmp_path):
    whole = tmp_path / "whole.onnx"
    export_policy(PolicyNetwork(8, 2), whole)
    apart = with_weights_apart(str(whole), tmp_path / "apart" / "p.onnx")
    assert torch.equal(import_policy(apart).stem.matrix, import_policy(str(whole)).stem.matrix)


def test_muon_steps_as_torchs_does():
    torch.manual_seed(0)
    start, gradients = torch.randn(4, 36), torch.randn(3, 4, 36)
    moves = []
    for kind in (Muon, torch.optim.Muon):
        matrix = torch.nn.Parameter(start.clone())
        optimiser = kind([matrix], weight_decay=0.1)
        optimiser.param_groups[0]["lr"] = 0.1
        for matrix.grad in gradients.clone():
            optimiser.step()
        moves.append(matrix.detach() - start)
    assert (moves[0] - moves[1]).norm() < 0.05 * moves[1].norm()
