"""Times a full-batch step of the paper's method in PyTorch, and prints the seconds.

Takes the numbers of interior and boundary pairs. Their places make no difference to the time.
"""

import math
import statistics
import sys
import time

import torch
from torch import Tensor, nn

WIDTH, LAYERS, S, BOUNDARY_WEIGHT = 50, 6, 0.02, 400.0


class Green(nn.Module):
    """Each hidden neuron is sin(p (W h + b)), and the inputs are x, ξ and x - ξ."""

    def __init__(self) -> None:
        super().__init__()
        self.hidden = nn.ModuleList(nn.Linear(WIDTH if k else 6, WIDTH) for k in range(LAYERS))
        self.p = nn.Parameter(torch.randn(LAYERS, WIDTH))
        self.last = nn.Linear(WIDTH, 1)

    def forward(self, x: Tensor, xi: Tensor) -> Tensor:
        h = torch.cat([x, xi, x - xi], dim=1)
        for layer, p in zip(self.hidden, self.p, strict=True):
            h = torch.sin(p * layer(h))
        return torch.squeeze(self.last(h), 1)


def slope(values: Tensor, x: Tensor) -> Tensor:
    return torch.autograd.grad(values.sum(), x, create_graph=True)[0]


def step_seconds(interior: int, boundary: int) -> float:
    green = Green()
    adam = torch.optim.Adam(green.parameters(), lr=1e-3)
    x, xi = torch.rand(interior, 2, requires_grad=True), torch.rand(interior, 2)
    boundary_x, boundary_xi = torch.rand(boundary, 2), torch.rand(boundary, 2)
    rho = torch.exp(-(x.detach() - xi).square().sum(1) / (2 * S * S)) / (math.tau * S * S)
    times = []
    for _ in range(5):
        start = time.perf_counter()
        adam.zero_grad()
        values = green(x, xi)
        gradient = slope(values, x)
        laplacian = slope(gradient[:, 0], x)[:, 0] + slope(gradient[:, 1], x)[:, 1]
        loss = (
            (laplacian + rho).square().mean()
            + BOUNDARY_WEIGHT * green(boundary_x, boundary_xi).square().mean()
            + (values - green(xi, x.detach())).square().mean()
        )
        loss.backward(inputs=list(green.parameters()))
        adam.step()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


if __name__ == "__main__":
    torch.set_num_threads(1)
    print(step_seconds(int(sys.argv[1]), int(sys.argv[2])))
