"""Trains a small Green's function in PyTorch, and writes what `gfnet import` reads.

    python examples/train_in_pytorch.py network.pt
    gfnet import network.pt --problem square-poisson --activation tanh -o network.gfnet
    gfnet check network.gfnet

The network is a plain perceptron of (x, y, ξ, η), for -Δu = f on the square [-1, 1]². A Gaussian
stands for δ, as in the paper. The default of 20,000 steps takes a few minutes on one core.
"""

import argparse
import math

import torch
from torch import Tensor, nn

WIDTH = 32
DEPTH = 4
# The standard deviation of the Gaussian.
S = 0.1
BATCH = 256
BOUNDARY_WEIGHT = 30.0


def perceptron() -> nn.Sequential:
    layers: list[nn.Module] = []
    for inputs in [4] + [WIDTH] * (DEPTH - 1):
        layers += [nn.Linear(inputs, WIDTH), nn.Tanh()]
    return nn.Sequential(*layers, nn.Linear(WIDTH, 1))


def laplacian(values: Tensor, x: Tensor) -> Tensor:
    (gradient,) = torch.autograd.grad(values.sum(), x, create_graph=True)
    rows = [torch.autograd.grad(gradient[:, k].sum(), x, create_graph=True)[0] for k in range(2)]
    return rows[0][:, 0] + rows[1][:, 1]


def loss(network: nn.Module) -> Tensor:
    """The equation, the boundary condition and the symmetry of G, on a fresh batch."""

    def green(x: Tensor, xi: Tensor) -> Tensor:
        return network(torch.cat([x, xi], dim=1)).squeeze(1)

    xi = 2 * torch.rand(BATCH, 2) - 1
    # Some points lie near their source, where G bends most.
    near = xi + 2 * S * torch.randn(BATCH, 2)
    is_near = (torch.rand(BATCH, 1) < 0.3) & (near.abs().amax(dim=1, keepdim=True) < 1)
    x = torch.where(is_near, near, 2 * torch.rand(BATCH, 2) - 1)
    on_boundary = x / x.abs().amax(dim=1, keepdim=True)
    delta = torch.exp(-(x - xi).square().sum(dim=1) / (2 * S**2)) / (2 * math.pi * S**2)
    values = green(x.requires_grad_(), xi)
    # Unscaled, the peak would leave no weight to the rest of the domain.
    residual = (laplacian(values, x) + delta) / (1 + delta).sqrt()
    asymmetry = values - green(xi, x)
    return (residual**2 + BOUNDARY_WEIGHT * green(on_boundary, xi) ** 2 + asymmetry**2).mean()


def main() -> None:
    parser = argparse.ArgumentParser(description="Trains a small Green's function.")
    parser.add_argument("out", help="the file to write, such as network.pt")
    parser.add_argument("--steps", type=int, default=20_000)
    arguments = parser.parse_args()

    torch.manual_seed(0)
    network = perceptron()
    adam = torch.optim.Adam(network.parameters())
    schedule = torch.optim.lr_scheduler.OneCycleLR(adam, 1e-2, total_steps=arguments.steps)
    for step in range(1, arguments.steps + 1):
        adam.zero_grad()
        value = loss(network)
        value.backward()
        adam.step()
        schedule.step()
        if step % 1000 == 0:
            print(f"step {step}: loss {value.item():.3f}", flush=True)
    torch.save(network.state_dict(), arguments.out)


if __name__ == "__main__":
    main()
