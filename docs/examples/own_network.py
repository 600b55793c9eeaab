"""Train a small torch network on the bare board, and export it as a policy.

python own_network.py mine.onnx
pushwise bench first-steps --policy mine.onnx
"""

import sys
import warnings

import torch
from torch import nn

from pushwise import SolveOptions, generate_level, solve


class Network(nn.Module):
    """It scores the four steps at every square, and answers with those where the player is."""

    def __init__(self):
        super().__init__()
        layers = [nn.Conv2d(4, 24, 3, padding=1), nn.ReLU()]
        for _ in range(3):
            layers += [nn.Conv2d(24, 24, 3, padding=1), nn.ReLU()]
        self.layers = nn.Sequential(*layers, nn.Conv2d(24, 4, 1))

    def forward(self, planes):
        return (self.layers(planes) * planes[:, 3:]).sum((2, 3))


def planes_of(level, state):
    """Floor, goals, boxes and the player, without the outer wall."""
    planes = torch.zeros(4, level.height * level.width)
    for plane, squares in enumerate((level.floor, level.goals, state.boxes, {state.player})):
        planes[plane, list(squares)] = 1
    return planes.view(4, level.height, level.width)[:, 1:-1, 1:-1]


boards, steps = [], []
for seed in range(400):
    level = generate_level(seed, 7, 7, 2)
    state = level.start
    for letter in solve(level, SolveOptions(solver="levin")).solution.lower():
        boards.append(planes_of(level, state))
        steps.append("udlr".index(letter))
        state = level.step(state, steps[-1])
boards, steps = torch.stack(boards), torch.tensor(steps)

torch.manual_seed(0)
network = Network()
optimiser = torch.optim.Adam(network.parameters(), 0.005)
for _ in range(400):
    batch = torch.randint(len(steps), (64,))
    optimiser.zero_grad()
    nn.functional.cross_entropy(network(boards[batch]), steps[batch]).backward()
    optimiser.step()

with warnings.catch_warnings(action="ignore"):  # The newer exporter needs a further package.
    torch.onnx.export(
        network,
        (boards[:1],),
        sys.argv[1],
        input_names=["planes"],
        output_names=["logits"],
        dynamic_axes={"planes": {2: "height", 3: "width"}},
        dynamo=False,
    )
