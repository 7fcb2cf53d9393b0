"""Times scikit-fem on a sketch. Takes its name and the error to reach, and prints JSON."""

import json
import sys
import tomllib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import skfem
import triangle
from scipy.sparse import coo_matrix
from scipy.sparse.linalg import splu
from scipy.spatial.distance import cdist
from skfem.helpers import dot, grad

from elements import Array, load_quadrature, median_seconds

Function = Callable[[Array], Array]
Table = dict[str, Any]

# Each mesh is this much finer than the last, up to so many unknowns.
REFINEMENT = 0.84
MOST_UNKNOWNS = 150_000
# A degree, and how far from a corner the cells shrink. The quickest of these is reported.
Elements = tuple[int, float]
ELEMENTS = ((4, 0.1), (4, 0.3))
# A circle has as many edges as one of this radius would, at least.
LEAST_RADIUS = 0.3


def function(text: str) -> Function:
    """The sketches' formulas are Python's, but for the sign of a power."""
    code = compile(text.replace("^", "**"), "<formula>", "eval")
    names = {"__builtins__": {}, "exp": np.exp, "sin": np.sin, "cos": np.cos}
    return lambda x: np.asarray(eval(code, names, {"x": x[0], "y": x[1]}) + 0 * x[0])


def vertices(outline: Table, size: float) -> Array:
    if "polygon" in outline:
        return np.array(outline["polygon"], dtype=np.float64)
    x, y, radius = outline["circle"]
    edges = int(2 * np.pi * max(radius, LEAST_RADIUS) / size)
    angles = np.linspace(0, 2 * np.pi, edges, endpoint=False)
    return np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])


def corners(loop: Array, is_hole: bool) -> Array:
    """Each vertex, and the exponent of u's singularity there."""
    after = (np.roll(loop, -1, axis=0) - loop) @ [1, 1j]
    turns = np.angle(after / np.roll(after, 1))
    angles = np.pi - turns * np.sign(turns.sum()) * (-1 if is_hole else 1)
    return np.column_stack([loop, np.pi / angles])


def sizes(points: Array, singular: Array, size: float, degree: int, reach: float) -> Array:
    """Cells shrink towards each corner so as to spread the error of its singularity evenly."""
    exponents = singular[:, 2]
    # A whole exponent is no singularity, and one near it is a weak one.
    radii = reach * np.abs(np.sin(np.pi * np.minimum(exponents, 3))) ** (1 / degree) + 1e-9
    powers = np.maximum(1 - exponents / degree, 0)
    least = np.minimum(size / radii / 2, 1) ** (1 / (1 - powers))
    distances = cdist(points, singular[:, :2]) / radii
    return np.asarray(size * (np.clip(distances, least, 1) ** powers).min(axis=1))


def inner_point(loop: Array) -> Array:
    cut = triangle.triangulate({"vertices": loop, "segments": segments([loop])}, "p")
    return np.asarray(cut["vertices"][cut["triangles"][0]].mean(axis=0))


def segments(loops: list[Array]) -> Array:
    ends = np.cumsum([len(loop) for loop in loops])
    rings = [np.arange(end - len(loop), end) for end, loop in zip(ends, loops, strict=True)]
    return np.vstack([np.column_stack([ring, np.roll(ring, -1)]) for ring in rings])


def graded(domain: Table, size: float, elements: Elements) -> skfem.MeshTri:
    outlines = [domain, *domain.get("holes", [])]
    loops = [vertices(outline, size) for outline in outlines]
    polygons = [k for k, outline in enumerate(outlines) if "polygon" in outline]
    singular = np.vstack([corners(loops[k], k > 0) for k in polygons])
    plan = {"vertices": np.vstack(loops), "segments": segments(loops)}
    if loops[1:]:
        plan["holes"] = np.array([inner_point(loop) for loop in loops[1:]])
    cut = triangle.triangulate(plan, f"pq28a{size**2 / 2:.12f}")
    while True:
        local = sizes(cut["vertices"][cut["triangles"]].mean(axis=1), singular, size, *elements)
        finer = triangle.triangulate({**cut, "triangle_max_area": local**2 / 2}, "rpq28a")
        if len(finer["triangles"]) < 1.02 * len(cut["triangles"]):
            return skfem.MeshTri(finer["vertices"].T.copy(), finer["triangles"].T.copy())
        cut = finer


def curved(mesh: skfem.MeshTri, domain: Table) -> skfem.Mesh:
    """With quadratic edges along the circles."""
    circles = [hole["circle"] for hole in domain.get("holes", []) if "circle" in hole]
    if not circles:
        return mesh
    # Sorted vertices orient the edges of the higher degrees.
    quadratic = replace(skfem.MeshTri2.from_mesh(mesh), sort_t=True)
    nodes = quadratic.doflocs.copy()
    boundary = quadratic.dofs.get_facet_dofs(quadratic.boundary_facets()).flatten()
    for x, y, radius in circles:
        offsets = nodes[:, boundary] - [[x], [y]]
        lengths = np.linalg.norm(offsets, axis=0)
        own = lengths < radius * (1 + 1e-9)
        nodes[:, boundary[own]] = [[x], [y]] + offsets[:, own] * radius / lengths[own]
    return replace(quadratic, doflocs=nodes)


class Sketch:
    """From a problem file to a factorisation, and the matrix that gives u at the points."""

    def __init__(self, sketch: Table, elements: Elements, size: float) -> None:
        problem = tomllib.loads(sketch["problem"])
        a, r = function(problem["a"]), function(problem["r"])
        straight = graded(problem["domain"], size, elements)
        element = getattr(skfem, f"ElementTriP{elements[0]}")()
        self.basis = skfem.Basis(curved(straight, problem["domain"]), element)
        self.boundary = self.basis.get_dofs().flatten()
        self.inner = self.basis.complement_dofs(self.boundary)
        x = np.asarray(self.basis.global_coordinates())
        form = skfem.BilinearForm(lambda u, v, w: w.a * dot(grad(u), grad(v)) + w.r * u * v)
        stiffness = form.assemble(self.basis, a=a(x), r=r(x))[self.inner]
        self.lift = stiffness[:, self.boundary]
        self.factor = splu(
            stiffness[:, self.inner].tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )

        points = np.array(sketch["points"]).T
        cells = straight.element_finder()(*points)
        local = self.basis.mapping.invF(points[:, :, None], tind=cells)[:, :, 0]
        shapes = np.array([element.lbasis(local, k)[0] for k in range(self.basis.Nbfun)])
        rows = np.broadcast_to(np.arange(len(cells)), shapes.shape)
        places = (rows.ravel(), self.basis.element_dofs[:, cells].ravel())
        self.probes = coo_matrix((shapes.ravel(), places), (len(cells), self.basis.N)).tocsr()

    def solve(self, load: Array, g: str) -> Array:
        u = np.empty(self.basis.N)
        u[self.boundary] = function(g)(self.basis.doflocs[:, self.boundary])
        u[self.inner] = self.factor.solve(load[self.inner] - self.lift @ u[self.boundary])
        return np.asarray(self.probes @ u)

    def answer(self, case: Table) -> Array:
        """As scikit-fem's manual does it."""
        f = function(case["f"])(np.asarray(self.basis.global_coordinates()))
        load = skfem.LinearForm(lambda v, w: w.f * v).assemble(self.basis, f=f)
        return self.solve(load, case["g"])

    def error(self, case: Table) -> float:
        return float(np.linalg.norm(self.answer(case) - case["u"]) / np.linalg.norm(case["u"]))


def measure(sketch: Table, error: float, elements: Elements) -> Table | None:
    """On the coarsest mesh that reaches the error in every case. The search for it is not timed."""
    size, cases = 0.35, sketch["cases"]
    while True:
        model = Sketch(sketch, elements, size)
        if (found := max(map(model.error, cases))) <= error:
            break
        if model.basis.N > MOST_UNKNOWNS:
            return None
        size *= REFINEMENT
    points, quadrature = load_quadrature(model.basis)
    last = cases[-1]
    return {
        "error": found,
        "first": median_seconds(lambda: Sketch(sketch, elements, size).answer(cases[0]), 3),
        "assembled": median_seconds(lambda: model.answer(last), 9),
        "tuned": median_seconds(
            lambda: model.solve(quadrature @ function(last["f"])(points), last["g"]), 9
        ),
    }


if __name__ == "__main__":
    sketches = json.loads(Path("tests/problems/sketches.json").read_text())
    chosen = next(sketch for sketch in sketches if sketch["name"] == sys.argv[1])
    tried = [measure(chosen, float(sys.argv[2]), elements) for elements in ELEMENTS]
    print(json.dumps(min(filter(None, tried), key=lambda own: own["first"], default=None)))
