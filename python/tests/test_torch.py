"""The operator as a layer of PyTorch."""

import pytest
import torch

import gfnet


@pytest.mark.filterwarnings("ignore::gfnet.errors.ToleranceMissedWarning")
@pytest.mark.parametrize("at", [[[0.2, 0.1], [-0.5, 0.7], [3, 3]], None])
def test_gradients_pass_gradcheck_to_the_second_order(square, at):
    operator = square.operator(square.domain.grid(5, 4), at, g="x", outside=0)
    layer = gfnet.torch.layer(operator)
    f = torch.randn(
        2, 4, 5, dtype=torch.float64, generator=torch.manual_seed(0), requires_grad=True
    )
    assert torch.autograd.gradcheck(layer, f)
    assert torch.autograd.gradgradcheck(lambda f: layer(f, torch.ones(3, 1, 4, 5)) ** 2, f)


def test_an_optimiser_finds_a_source_in_single_precision(square):
    layer = gfnet.torch.layer(square.operator(square.domain.grid(6), [[0, 0]]))
    strength = torch.zeros((), requires_grad=True)
    optimiser = torch.optim.LBFGS([strength])

    def loss():
        optimiser.zero_grad()
        misfit = (layer(strength.expand(6, 6)) - 1).square().sum()
        misfit.backward()
        return misfit

    assert optimiser.step(loss).dtype == torch.float32
    assert strength.item() == pytest.approx(1 / 0.294685, 1e-3)
    with pytest.raises(gfnet.errors.InputError, match="to f alone"):
        layer(torch.ones(6, 6), strength.expand(6, 6))
