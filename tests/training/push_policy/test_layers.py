import numpy as np
import pytest
import torch
from torch.nn import functional as F

from pushwise.levels.generator import generate_level
from pushwise.solver.engine.board.cells import Board
from pushwise.solver.engine.guidance.weights import MOST_STATE, byte_units
from pushwise.training.muon import Muon
from pushwise.training.push_policy.layers import Layers


def as_bytes(states):
    """Halves go up, and gradients pass."""
    return states + ((32 * states + 0.5).floor() / 32 - states).detach()


def in_plain_torch(states, step, weights, rectified):
    boards = torch.arange(len(states))[:, None]
    for matrix in weights:
        up, down, left, right = (states[boards, step[..., side].astype(int)] for side in range(4))
        upright, across = as_bytes((up + down) / 2), as_bytes((left + right) / 2)
        around = (upright + across).clamp(max=MOST_STATE)
        update = as_bytes(torch.cat([states, around, (upright - across).abs()], 2) @ matrix)
        states = F.hardtanh(states + (update.relu() if rectified else update), 0, MOST_STATE)
    return states


@pytest.mark.parametrize(("channels", "rectified"), [(32, False), (32, True), (64, False)])
def test_the_compiled_layers_agree_with_autograd(channels, rectified):
    torch.manual_seed(0)
    step, first = np.zeros((3, 56, 4), np.int16), torch.zeros(3, 56, channels)
    for number in range(3):
        board = Board.of(generate_level(number, 9, 9, 3))
        step[number, : len(board.step)] = board.step
        first[number, 1 : len(board.step)] = 5 * torch.rand(len(board.step) - 1, channels)
    weights, mix = 0.05 * torch.randn(3, 3 * channels, channels), torch.randn(first.shape)
    units = torch.from_numpy(byte_units(weights.numpy(), 32))
    first, weights = as_bytes(first), (weights / units).round() * units

    def outcome(layers):
        inputs = first.clone().requires_grad_(), weights.clone().requires_grad_()
        last = layers(inputs[0], step, inputs[1], rectified)
        of_first, of_weights = torch.autograd.grad((last * mix).sum(), inputs)
        return last, of_first * (first > 0), of_weights

    pairs = zip(outcome(Layers.apply), outcome(in_plain_torch), strict=True)
    of_states, *of_gradients = ((ours - plain).norm() / plain.norm() for ours, plain in pairs)
    # Where the two axes tie but for rounding, a gradient may take the other one.
    assert of_states < 0.001 and max(of_gradients) < 0.05


def test_muon_steps_matrices_of_several_shapes_as_it_steps_each_alone():
    def stepped(shapes):
        matrices = [torch.nn.Parameter(torch.ones(shape)) for shape in shapes]
        for matrix in matrices:
            matrix.grad = torch.arange(matrix.numel()).view_as(matrix).float().sin()
        muon = Muon(matrices, weight_decay=0.1)
        muon.param_groups[0]["lr"] = 0.5
        muon.step()
        return matrices

    shapes = [(2, 4), (4, 4), (2, 4)]
    for shape, matrix in zip(shapes, stepped(shapes), strict=True):
        assert not torch.equal(matrix, torch.ones(shape))
        torch.testing.assert_close(matrix, stepped([shape])[0])
