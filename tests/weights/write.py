"""Writes the random checkpoints in this folder, and PyTorch's own values of their G."""

import json
from pathlib import Path

import torch
from safetensors.torch import save_file
from torch import nn

HERE = Path(__file__).parent
SCALE = 1.7
# The blocks of the L in bracket.toml, as least and greatest x and y. The last lies outside it.
BLOCKS = [[2, 3.5, -1, 0], [3.5, 5, -1, 0], [2, 3.5, 0, 1], [3.5, 5, 0, 1]]
SOURCES = [[2.4, -0.3], [4.6, -0.7], [3.1, 0.8]]
POINTS = [[2.2, 0.9], [3.0, -0.1], [4.9, -0.5], [3.4, 0.3]]


class Authors(nn.Module):
    """Has the names of the authors' network."""

    def __init__(self, widths):
        super().__init__()
        self.depth = len(widths) - 1
        self.fc0 = nn.Linear(4, 6, bias=False).requires_grad_(False)
        eye = torch.eye(4)
        self.fc0.weight.copy_(torch.cat([eye, eye[:2] - eye[2:]]))
        for k in range(1, self.depth + 1):
            self.add_module(f"fc{k}", nn.Linear(widths[k - 1], widths[k]))
            if k < self.depth:
                self.register_parameter(f"param{k}", nn.Parameter(torch.randn(widths[k])))

    def forward(self, v):
        v = self.fc0(v)
        for k in range(1, self.depth):
            v = torch.sin(SCALE * self.get_parameter(f"param{k}") * self.get_submodule(f"fc{k}")(v))
        return self.get_submodule(f"fc{self.depth}")(v)


class Named(nn.Module):
    """Its layers' names do not sort in their order."""

    def __init__(self):
        super().__init__()
        self.start = nn.Linear(4, 5)
        self.hidden = nn.ModuleList(nn.Linear(5, 5, bias=k != 3) for k in range(11))
        self.end = nn.Linear(5, 1)

    def forward(self, v):
        for layer in [self.start, *self.hidden]:
            v = torch.sigmoid(6 * layer(v))
        return self.end(v)


class Runs:
    """Unpickling it would make a file in the working folder."""

    def __reduce__(self):
        return open, ("the-pickle-ran", "w")


def values(network, sources, dtype=torch.float32):
    pairs = [x + xi for xi in sources for x in POINTS]
    found = network(torch.tensor(pairs, dtype=dtype)).flatten().tolist()
    return [[*pair, value] for pair, value in zip(pairs, found, strict=True)]


torch.manual_seed(0)
expected = {"authors": []}
folder = HERE / "authors"
folder.mkdir(exist_ok=True)
rows = [",".join(f"{side:.6e}" for side in block) for block in BLOCKS]
(folder / "info.csv").write_text("\n".join(rows) + "\n")
for k, source in enumerate(SOURCES):
    net = Authors([6, 9, 7, 8, 1])
    # The authors save a module that reaches the network by two paths.
    state = nn.ModuleDict({"net": net, "net_pde": nn.ModuleDict({"net": net})}).state_dict()
    saved = {"epoch": 999, "state_dict": state, "best_loss": 1e10}
    if k < 2:
        torch.save(saved, folder / f"{k}.pth.tar", _use_new_zipfile_serialization=k == 0)
    else:
        save_file(net.state_dict(), folder / f"{k}.safetensors")
    expected["authors"] += values(net, [source])

net = nn.Sequential(nn.Linear(4, 13), nn.Tanh(), nn.Linear(13, 3), nn.Tanh(), nn.Linear(3, 1))
adam = torch.optim.Adam(net.parameters())
net(torch.ones(4)).backward()
adam.step()
saved = {"model": net.state_dict(), "optimizer": adam.state_dict(), "loss": torch.tensor(0.5)}
torch.save({**saved, "hook": Runs()}, HERE / "tanh.pt")
expected["tanh.pt"] = values(net, SOURCES)

torch.save(net.bfloat16(), HERE / "whole.pth")
expected["whole.pth"] = values(net.float(), SOURCES)

net = Named().double()
save_file(net.state_dict(), HERE / "sigmoid.safetensors")
expected["sigmoid.safetensors"] = values(net, SOURCES, torch.float64)
(HERE / "expected.json").write_text(json.dumps(expected) + "\n")
