"""Times scikit-fem on the square. Takes the degree and the error to reach, and prints JSON."""

import json
import statistics
import sys
import time
from collections.abc import Callable

import numpy as np
import skfem
from numpy.typing import NDArray
from scipy.sparse import coo_matrix, csr_matrix
from scipy.sparse.linalg import splu
from skfem.models.poisson import laplace

Array = NDArray[np.float64]


def exact(x: Array) -> Array:
    """The paper's Case II."""
    return np.asarray(np.cos(np.pi * x[0]) * np.cos(np.pi * x[1]))


def source(x: Array) -> Array:
    return 2 * np.pi**2 * exact(x)


def median_seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def load_quadrature(basis: skfem.Basis) -> tuple[Array, csr_matrix]:
    """Points, and the matrix that makes the load from the values of f there."""
    points = np.asarray(basis.global_coordinates()).reshape(2, -1)
    weights = np.array([np.asarray(shape[0]) * basis.dx for shape in basis.basis])
    rows = np.broadcast_to(basis.element_dofs[:, :, None], weights.shape)
    columns = np.broadcast_to(np.arange(basis.dx.size).reshape(basis.dx.shape), weights.shape)
    return points, coo_matrix((weights.ravel(), (rows.ravel(), columns.ravel()))).tocsr()


class Square:
    """Poisson's equation on [-1, 1]², factorised once."""

    def __init__(self, degree: int, cells: int) -> None:
        side = np.linspace(-1, 1, cells + 1)
        element = getattr(skfem, f"ElementTriP{degree}")()
        self.basis = skfem.Basis(skfem.MeshTri.init_tensor(side, side), element)
        self.boundary = self.basis.get_dofs().flatten()
        self.inner = self.basis.complement_dofs(self.boundary)
        stiffness = laplace.assemble(self.basis)[self.inner]
        self.lift = stiffness[:, self.boundary]
        self.factor = splu(stiffness[:, self.inner].tocsc(), permc_spec="MMD_AT_PLUS_A")
        self.form = skfem.LinearForm(lambda v, w: source(w.x) * v)

    def solve(self, load: Array) -> Array:
        u = np.empty(self.basis.N)
        u[self.boundary] = exact(self.basis.doflocs[:, self.boundary])
        u[self.inner] = self.factor.solve(load[self.inner] - self.lift @ u[self.boundary])
        return u

    def assembled(self) -> Array:
        """As scikit-fem's manual does it."""
        return self.solve(self.form.assemble(self.basis))

    def tuned(self) -> Callable[[], Array]:
        """With the load's quadrature kept as a sparse matrix, which leaves scikit-fem idle."""
        points, quadrature = load_quadrature(self.basis)
        return lambda: self.solve(quadrature @ source(points))

    def error(self, u: Array) -> float:
        """Relative, in l2 over the nodes."""
        expected = exact(self.basis.doflocs)
        return float(np.linalg.norm(u - expected) / np.linalg.norm(expected))


def measure(degree: int, error: float) -> dict[str, float]:
    """On the coarsest mesh that reaches the error."""
    cells = 2
    while (square := Square(degree, cells)).error(square.assembled()) > error:
        cells += 1
    tuned = square.tuned()
    return {
        "values": int(square.basis.N),
        "error": max(square.error(square.assembled()), square.error(tuned())),
        "set_up": median_seconds(lambda: Square(degree, cells), 9),
        "assembled": median_seconds(square.assembled, 301),
        "tuned": median_seconds(tuned, 301),
    }


if __name__ == "__main__":
    print(json.dumps(measure(int(sys.argv[1]), float(sys.argv[2]))))
