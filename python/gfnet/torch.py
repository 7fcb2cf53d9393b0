"""A solution operator as a layer of PyTorch, through which gradients flow to f."""

from typing import Any

try:
    import torch
except ImportError as error:
    raise ImportError("gfnet.torch needs PyTorch; run `pip install torch`") from error

from ._arrays import Array
from .errors import InputError
from .operator import Operator


def _array(tensor: torch.Tensor) -> Any:
    # NumPy has no type for bfloat16.
    plain = tensor.float() if tensor.dtype == torch.bfloat16 else tensor
    return plain.detach().cpu().numpy()


def _like(values: Array, tensor: torch.Tensor) -> torch.Tensor:
    dtype = tensor.dtype if tensor.is_floating_point() else torch.get_default_dtype()
    return torch.from_numpy(values).to(tensor.device, dtype)


class _Solve(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, f: torch.Tensor, g: Any, operator: Operator) -> torch.Tensor:
        context.operator, context.shape = operator, f.shape
        return _like(operator(_array(f), g, progress=False), f)

    @staticmethod
    def backward(context: Any, v: torch.Tensor) -> tuple[torch.Tensor, None, None]:
        return _Linear.apply(v, True, context.operator).sum_to_size(context.shape), None, None


class _Linear(torch.autograd.Function):
    """The operator's matrix or its transpose. Each is the other's derivative, to any order."""

    @staticmethod
    def forward(
        context: Any, x: torch.Tensor, is_adjoint: bool, operator: Operator
    ) -> torch.Tensor:
        context.operator, context.is_adjoint = operator, is_adjoint
        if is_adjoint:
            return _like(operator.adjoint(_array(x), progress=False), x)
        return _like(operator.linear(_array(x)), x)

    @staticmethod
    def backward(context: Any, v: torch.Tensor) -> tuple[torch.Tensor, None, None]:
        return _Linear.apply(v, not context.is_adjoint, context.operator), None, None


class Layer(torch.nn.Module):
    """u for a batch of f, in the type and on the device of f. The work is done on the CPU."""

    def __init__(self, operator: Operator) -> None:
        super().__init__()
        self.operator = operator

    def forward(self, f: torch.Tensor, g: torch.Tensor | None = None) -> torch.Tensor:
        if g is not None and g.requires_grad and torch.is_grad_enabled():
            raise InputError("gradients flow to f alone; pass g.detach()")
        return _Solve.apply(f, None if g is None else _array(g), self.operator)

    def extra_repr(self) -> str:
        return repr(self.operator)


def layer(operator: Operator) -> Layer:
    """A module with no parameters that applies the operator, and its adjoint on the way back.

    If some points lie outside the domain, prepare it with `outside=0` to keep NaN out of a loss.
    """
    return Layer(operator)
