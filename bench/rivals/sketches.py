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
from elements import Array, load_quadrature, median_seconds
from scipy.sparse import coo_matrix
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree
from skfem.helpers import dot, grad

Function = Callable[[Array], Array]
Table = dict[str, Any]

# Each mesh is this much finer than the last, up to so many unknowns.
REFINEMENT = 0.84
MOST_UNKNOWNS = 150_000
# Within this distance of a re-entrant corner, the cells shrink with a power of the distance.
REACH = 0.3
# The degrees and those powers, of which the quickest is reported.
ELEMENTS = ((3, 0.6), (4, 0.6), (4, 0.75))
# The sine of the least turn that makes a corner.
CORNER = 0.1


def function(text: str) -> Function:
    """The sketches' formulas are Python's, but for the sign of a power."""
    code = compile(text.replace("^", "**"), "<formula>", "eval")
    names = {"__builtins__": {}, "exp": np.exp, "sin": np.sin, "cos": np.cos}
    return lambda x: np.asarray(eval(code, names, {"x": x[0], "y": x[1]}) + 0 * x[0])


def vertices(outline: Table, size: float) -> Array:
    if "polygon" in outline:
        return np.array(outline["polygon"], dtype=np.float64)
    x, y, radius = outline["circle"]
    angles = np.linspace(0, 2 * np.pi, int(2 * np.pi * max(radius, REACH) / size), endpoint=False)
    return np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])


def re_entrant(loop: Array, is_hole: bool) -> Array:
    after = np.roll(loop, -1, axis=0) - loop
    after /= np.linalg.norm(after, axis=1)[:, None]
    before = np.roll(after, 1, axis=0)
    turns = before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]
    winding = np.sign(np.arctan2(turns, (before * after).sum(axis=1)).sum())
    return np.asarray(loop[turns * winding * (1 if is_hole else -1) > CORNER])


def inner_point(loop: Array) -> Array:
    cut = triangle.triangulate({"vertices": loop, "segments": segments([loop])}, "p")
    return np.asarray(cut["vertices"][cut["triangles"][0]].mean(axis=0))


def segments(loops: list[Array]) -> Array:
    ends = np.cumsum([len(loop) for loop in loops])
    rings = [np.arange(end - len(loop), end) for end, loop in zip(ends, loops, strict=True)]
    return np.vstack([np.column_stack([ring, np.roll(ring, -1)]) for ring in rings])


def graded(domain: Table, size: float, grading: float) -> skfem.MeshTri:
    outlines = [domain, *domain.get("holes", [])]
    loops = [vertices(outline, size) for outline in outlines]
    corners = [re_entrant(loops[k], k > 0) for k, own in enumerate(outlines) if "polygon" in own]
    tree = KDTree(np.vstack(corners))
    plan = {"vertices": np.vstack(loops), "segments": segments(loops)}
    if loops[1:]:
        plan["holes"] = np.array([inner_point(loop) for loop in loops[1:]])
    cut = triangle.triangulate(plan, f"pq28a{size**2 / 2:.12f}")
    while True:
        distances = tree.query(cut["vertices"][cut["triangles"]].mean(axis=1))[0]
        least = (size / REACH / 2) ** (1 / (1 - grading))
        local = size * np.clip(distances / REACH, least, 1) ** grading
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

    def __init__(self, sketch: Table, degree: int, size: float, grading: float) -> None:
        problem = tomllib.loads(sketch["problem"])
        a, r = function(problem["a"]), function(problem["r"])
        straight = graded(problem["domain"], size, grading)
        element = getattr(skfem, f"ElementTriP{degree}")()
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


def measure(sketch: Table, error: float, degree: int, grading: float) -> Table | None:
    """On the coarsest mesh that reaches the error in every case. The search for it is not timed."""
    size, cases = 0.35, sketch["cases"]
    while True:
        model = Sketch(sketch, degree, size, grading)
        if (found := max(map(model.error, cases))) <= error:
            break
        if model.basis.N > MOST_UNKNOWNS:
            return None
        size *= REFINEMENT
    points, quadrature = load_quadrature(model.basis)
    last = cases[-1]
    return {
        "degree": degree,
        "values": int(model.basis.N),
        "error": found,
        "first": median_seconds(lambda: Sketch(sketch, degree, size, grading).answer(cases[0]), 3),
        "assembled": median_seconds(lambda: model.answer(last), 9),
        "tuned": median_seconds(
            lambda: model.solve(quadrature @ function(last["f"])(points), last["g"]), 9
        ),
    }


if __name__ == "__main__":
    sketches = json.loads(Path("tests/problems/sketches.json").read_text())
    chosen = next(sketch for sketch in sketches if sketch["name"] == sys.argv[1])
    tried = [measure(chosen, float(sys.argv[2]), *elements) for elements in ELEMENTS]
    print(json.dumps(min(filter(None, tried), key=lambda own: own["first"], default=None)))
