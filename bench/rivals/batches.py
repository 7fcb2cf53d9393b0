"""Times many loads on one operator, and G as a matrix, beside NGSolve and scikit-fem. Prints tables.

usage: batches.py [SKETCH], for one without circles

All is CPU time on one thread, with the set-up. Each peer keeps its factor, and gets the first of a few
meshes that meets the tolerance; that search is not timed. A peer is run in two ways. *Looped*, it
assembles and solves for one field after another. *Tuned*, its loads and its sampling are kept as sparse
matrices, and for few points it forms their rows by adjoint solves.
"""

import itertools
import resource
import statistics
import sys
import tempfile
import time
import tomllib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, Protocol, TypeVar

import ngsolve
import numpy as np
import skfem
from scipy.fft import idctn
from scipy.interpolate import BSpline, RectBivariateSpline, make_interp_spline
from scipy.sparse import csr_matrix
from scipy.sparse.linalg import splu
from skfem.helpers import dot, grad

import gfnet
from elements import Array, load_quadrature
from hp_elements import Factored, named
from sketches import function, graded

T = TypeVar("T")
Grid = tuple[Array, Array]
# The degree, the size of a cell, and the layers at a corner.
Plan = tuple[int, float, int]

SQUARE = 'a = "1"\nr = "0"\n[domain]\npolygon = [[-1, -1], [1, -1], [1, 1], [-1, 1]]'
SIDE = 64
TOLERANCE = 1e-4
# The error is measured on so many fields, and a loop is timed on the next number and scaled up.
CHECKED = 16
LOOPED = 200
RUNS = 3


def timed(work: Callable[[], T], runs: int = RUNS) -> tuple[T, float]:
    times = []
    for _ in range(runs):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return result, statistics.median(times)


def random_fields(count: int) -> Array:
    """With the covariance (-Δ + 9)⁻² of the unit square, as neural operators are often trained on."""
    k = np.pi * np.arange(SIDE)
    noise = np.random.default_rng(29).standard_normal((count, SIDE, SIDE))
    noise /= 9 + k[:, None] ** 2 + k**2
    return np.asarray(idctn(noise, axes=(1, 2), overwrite_x=True))


def scattered(domain: gfnet.Domain, count: int, seed: int) -> Array:
    x0, y0, x1, y1 = domain.bounds
    points = np.random.default_rng(seed).uniform([x0, y0], [x1, y1], (40 * count, 2))
    return points[domain.contains(points)][:count]


def error(u: Array, truth: Array) -> float:
    return float(np.linalg.norm(u[: len(truth)] - truth) / np.linalg.norm(truth))


class Peer(Protocol):
    """The nodes of a quadrature, the matrices from f there to loads and from nodal values to the
    points, and a solve for the loads in each column."""

    nodes: Array
    loads: csr_matrix
    sampling: csr_matrix

    def solve(self, loads: Array) -> Array: ...


class ScikitFem:
    @staticmethod
    def plans() -> Iterator[Plan]:
        return ((4, 0.4 * 0.84**k, 0) for k in range(14))

    def __init__(self, text: str, points: Array, plan: Plan) -> None:
        problem, (degree, size, _) = tomllib.loads(text), plan
        mesh = graded(problem["domain"], size, (degree, 0.1))
        self.basis = skfem.Basis(mesh, getattr(skfem, f"ElementTriP{degree}")(), intorder=12)
        a, r = function(problem["a"]), function(problem["r"])
        form = skfem.BilinearForm(lambda u, v, w: a(w.x) * dot(grad(u), grad(v)) + r(w.x) * u * v)
        self.inner = self.basis.complement_dofs(self.basis.get_dofs())
        matrix = form.assemble(self.basis)[self.inner][:, self.inner].tocsc()
        self.factor = splu(matrix, permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True})
        nodes, loads = load_quadrature(self.basis)
        self.nodes, self.loads = nodes.T, loads[self.inner]
        self.sampling = csr_matrix(self.basis.probes(points.T))[:, self.inner]

    def solve(self, loads: Array) -> Array:
        return np.asarray(self.factor.solve(loads))


class NgSolve:
    @staticmethod
    def plans() -> Iterator[Plan]:
        sizes = (0.25, 0.18, 0.12, 0.09, 0.06, 0.04)
        return ((degree, size, layers) for size in sizes for degree, layers in ((6, 1), (7, 3)))

    def __init__(self, text: str, points: Array, plan: Plan) -> None:
        self.own = Factored(text, {}, plan)
        mesh, space = self.own.mesh, self.own.space
        at_nodes = ngsolve.comp.IntegrationRuleSpace(mesh, order=plan[0] + 1)
        rule = ngsolve.dx(intrules=at_nodes.GetIntegrationRules())
        mixed = ngsolve.BilinearForm(
            at_nodes.TrialFunction() * space.TestFunction() * rule
        ).Assemble()
        self.loads = csr_matrix(
            tuple(np.array(own) for own in mixed.mat.CSR()), (space.ndof, at_nodes.ndof)
        )
        coordinate, columns = ngsolve.GridFunction(at_nodes), []
        for axis in (ngsolve.x, ngsolve.y):
            coordinate.Interpolate(axis)
            columns.append(coordinate.vec.FV().NumPy().copy())
        self.nodes = np.column_stack(columns)
        rows: list[int] = []
        dofs, values = [], []
        for row, place in enumerate(mesh(points[:, 0], points[:, 1])):
            element = ngsolve.ElementId(ngsolve.VOL, place["nr"])
            dofs.extend(space.GetDofNrs(element))
            values.extend(space.GetFE(element).CalcShape(place["x"], place["y"]).NumPy())
            rows.extend([row] * (len(dofs) - len(rows)))
        self.sampling = csr_matrix((values, (rows, dofs)), (len(points), space.ndof))

    def solve(self, loads: Array) -> Array:
        given, found = (self.own.form.mat.CreateColVector() for _ in range(2))
        solutions = np.empty(loads.shape[::-1])
        for load, solution in zip(loads.T, solutions, strict=True):
            given.FV().NumPy()[:] = load
            found.data = self.own.factor * given
            solution[:] = found.FV().NumPy()
        return solutions.T


def looped(peer: Peer, grid: Grid, fields: Array) -> Array:
    def one(field: Array) -> Array:
        f = RectBivariateSpline(*grid, field.T).ev(*peer.nodes.T)
        return np.asarray(peer.sampling @ peer.solve((peer.loads @ f)[:, None])[:, 0])

    return np.array([one(field) for field in fields])


def tuned(peer: Peer, grid: Grid, fields: Array) -> Array:
    splines = [make_interp_spline(axis, np.eye(SIDE)) for axis in grid]
    along, across = (
        BSpline.design_matrix(at, spline.t, 3, extrapolate=True)
        for at, spline in zip(peer.nodes.T, splines, strict=True)
    )
    weights = across.data.reshape(-1, 4, 1) * along.data.reshape(-1, 1, 4)
    columns = SIDE * across.indices.reshape(-1, 4, 1) + along.indices.reshape(-1, 1, 4)
    starts = 16 * np.arange(len(weights) + 1)
    loads = peer.loads @ csr_matrix(
        (weights.ravel(), columns.ravel(), starts), (len(weights), SIDE**2)
    )
    by_x, by_y = (spline.c for spline in splines)
    if peer.sampling.shape[0] < len(fields) / 10:
        rows = (loads.T @ peer.solve(peer.sampling.T.toarray())).T.reshape(-1, SIDE, SIDE)
        return np.asarray(
            fields.reshape(-1, SIDE**2) @ (by_y.T @ rows @ by_x).reshape(-1, SIDE**2).T
        )
    # Small groups stay in the cache.
    groups = (
        (by_y @ own @ by_x.T).reshape(-1, SIDE**2).T
        for own in np.array_split(fields, len(fields) // 16)
    )
    return np.hstack([peer.sampling @ peer.solve(loads @ own) for own in groups]).T


def peer_rows(
    kind: type[NgSolve | ScikitFem],
    text: str,
    grid: Grid,
    points: Array,
    fields: Array,
    truth: Array,
) -> Iterator[tuple[str, float, float]]:
    def miss(plan: Plan) -> float:
        return error(looped(kind(text, points, plan), grid, fields[:CHECKED]), truth)

    plans = list(kind.plans())
    plan = next((own for own in plans if miss(own) <= TOLERANCE), plans[-1])
    make: Callable[[], Peer] = partial(kind, text, points, plan)
    peer, set_up = timed(make)
    u, seconds = timed(partial(looped, peer, grid, fields[:LOOPED]), 1)
    yield "looped", set_up + seconds * len(fields) / LOOPED, error(u, truth)
    u, seconds = timed(partial(tuned, peer, grid, fields))
    yield "tuned", set_up + seconds, error(u, truth)


def ours(file: Path, grid: Grid, points: Array, fields: Array, options: dict[str, Any]) -> Array:
    return gfnet.load(file).operator(grid, points, **options)(fields)


def compare(name: str, text: str, file: Path, fields: Array, count: int | None) -> None:
    model = gfnet.load(file)
    grid = model.domain.grid(SIDE)
    # The peers cannot find a point that rounding puts outside, so those on the box are left out.
    crossings = np.stack(np.meshgrid(grid[0][1:-1], grid[1][1:-1]), -1).reshape(-1, 2)
    points = crossings[model.domain.contains(crossings)]
    ways: dict[str, dict[str, Any]] = {"": {}, ", with examples": {"like": fields}}
    if count:
        points = scattered(model.domain, count, 1)
        ways[", by elements"] = {"engine": "elements"}
    checked, rows = fields[:CHECKED], []
    truth = model.problem.operator(grid, points, like=checked, tolerance=3e-6)(checked)
    for label, options in ways.items():
        u, seconds = timed(partial(ours, file, grid, points, fields, options))
        rows.append((f"GF-Net{label}", seconds, error(u, truth)))
    for label, kind in (("NGSolve", NgSolve), ("scikit-fem", ScikitFem)):
        rows += [
            (f"{label}, {way}", seconds, off)
            for way, seconds, off in peer_rows(kind, text, grid, points, fields, truth)
        ]
    for label, seconds, off in rows:
        work = f"{len(fields):,} fields to {count or 'the grid'}"
        print(
            f"| {name} | {work} | {label} | {seconds:.2f} s | {seconds / rows[0][1]:.1f} | {off:.0e} |",
            flush=True,
        )


def green_row(name: str, file: Path) -> None:
    model = gfnet.load(file)
    x, xi = (scattered(model.domain, 1000, seed) for seed in (2, 3))
    green, corrected = timed(lambda: gfnet.load(file).green(x[:200], xi[:200], tolerance=1e-5))
    truth = model.problem.green(x[:200], xi[:200:10], tolerance=1e-7)
    alone = timed(lambda: gfnet.load(file).green(x, xi, uncorrected=True))[1]
    print(
        f"| {name} | {corrected:.2f} s | {error(green[:, ::10], truth):.0e} | {alone:.3f} s |",
        flush=True,
    )


def growth(file: Path) -> None:
    """It runs first, while the process's peak of memory is still its own."""
    model = gfnet.load(file)
    operator = model.operator(model.domain.grid(SIDE))
    print("| Fields | Time | Memory beyond the arrays |\n|---|---|---|")
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    for count in (1000, 10_000):
        fields = np.tile(random_fields(100), (count // 100, 1, 1))
        u, seconds = timed(partial(operator, fields), 1)
        grown = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) * 1024
        print(
            f"| {count:,} | {seconds:.2f} s | {max(grown - fields.nbytes - u.nbytes, 0) / 1e6:.0f} MB |"
        )
        del fields, u


def main(sketch: str, folder: Path) -> None:
    texts = {"square": SQUARE, sketch: named(sketch, "sketches.json")["problem"]}
    for name, text in texts.items():
        (folder / f"{name}.toml").write_text(text)
        gfnet.Problem.load(folder / f"{name}.toml").train().save(folder / f"{name}.gfnet")
    growth(folder / "square.gfnet")
    print(
        "\n| Domain | G on 200 × 200 | Its error | The network on a million pairs |\n|---|---|---|---|"
    )
    for name in texts:
        green_row(name, folder / f"{name}.gfnet")
    print("\n| Domain | Work | By | Time | Over ours | Error |\n|---|---|---|---|---|---|")
    fields = random_fields(10_000)
    for (name, text), (batch, count) in itertools.product(
        texts.items(), ((1000, None), (10_000, 30))
    ):
        compare(name, text, folder / f"{name}.gfnet", fields[:batch], count)


if __name__ == "__main__":
    gfnet.set_threads(1)
    ngsolve.SetNumThreads(1)
    ngsolve.ngsglobals.msg_level = 0
    with tempfile.TemporaryDirectory() as temporary:
        main(sys.argv[1] if sys.argv[1:] else "fins-graded", Path(temporary))
