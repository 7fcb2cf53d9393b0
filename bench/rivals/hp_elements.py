"""Times NGSolve on a sketch, as an expert would run it. Prints JSON.

usage: hp_elements.py SKETCH [modes | heat | references]

It gets the first of a few hp meshes that meets the tolerance. That search is not timed, nor is the
start of Python, and it gives no estimate of its error.
"""

import cmath
import json
import math
import statistics
import sys
import time
import tomllib
from pathlib import Path
from typing import Any

import ngsolve
import numpy
from netgen.geom2d import SplineGeometry
from scipy.sparse.linalg import LinearOperator, eigsh

Table = dict[str, Any]

# The degree, the size of a cell over that of the domain, and the layers at a corner.
Mesh = tuple[int, float, int]
MESHES = ((3, 0.25, 2), (4, 0.25, 3), (5, 0.25, 4), (6, 0.25, 5), (6, 0.12, 6), (7, 0.08, 8))
REFERENCE_MESHES = ((6, 0.04, 9), (7, 0.035, 11), (7, 0.02, 12), (7, 0.013, 13))
# A corner gets layers if the boundary turns away from the domain by more than the first angle. On
# an outline of few vertices the second angle serves, which takes in all but the sharp ones.
TURNS = (0.3, -1.5)
FEW_VERTICES = 40
RUNS = 3
LANCZOS_VECTORS = 28
# The shift of heat is this over its time.
SHIFT = 12


def coefficient(text: str) -> ngsolve.CoefficientFunction:
    """The sketches' formulas are Python's, but for the sign of a power."""
    names = {name: getattr(ngsolve, name) for name in ("x", "y", "exp", "sin", "cos")}
    return ngsolve.CoefficientFunction(eval(text.replace("^", "**"), names))


def add_polygon(geometry: SplineGeometry, vertices: list[list[float]], name: str) -> None:
    corners = [complex(x, y) for x, y in vertices]
    sides = [corners[(k + 1) % len(corners)] - corner for k, corner in enumerate(corners)]
    turns = [cmath.phase(side / sides[k - 1]) for k, side in enumerate(sides)]
    left = int((sum(turns) > 0) == (name == "outer"))
    least = TURNS[len(corners) <= FEW_VERTICES]
    points = [
        geometry.AppendPoint(z.real, z.imag, hpref=int((-turn if left else turn) > least))
        for z, turn in zip(corners, turns, strict=True)
    ]
    for k, start in enumerate(points):
        line = ["line", start, points[(k + 1) % len(points)]]
        geometry.Append(line, leftdomain=left, rightdomain=1 - left, bc=f"{name}_{k + 1}")


def meshed(domain: Table, plan: Mesh) -> ngsolve.Mesh:
    geometry, (degree, size, layers) = SplineGeometry(), plan
    add_polygon(geometry, domain["polygon"], "outer")
    for number, hole in enumerate(domain.get("holes", []), 1):
        if "circle" in hole:
            x, y, radius = hole["circle"]
            geometry.AddCircle((x, y), radius, leftdomain=0, rightdomain=1, bc=f"hole{number}_1")
        else:
            add_polygon(geometry, hole["polygon"], f"hole{number}")
    width, height = (max(along) - min(along) for along in zip(*domain["polygon"], strict=True))
    mesh = ngsolve.Mesh(geometry.GenerateMesh(maxh=size * math.sqrt(width * height)))
    mesh.RefineHP(layers, factor=0.2)
    mesh.Curve(degree)
    return mesh


def boundaries(case: Table, ending: str) -> str:
    """The pattern for the edges whose condition ends so."""
    patterns = {"all": ".*", "outer": "outer_.*", "outer.1": "outer_1", "hole1": "hole1_.*"}
    return "|".join(patterns[own.split(":")[0]] for own in case["bc"] if own.endswith(ending))


class Factored:
    """From a problem file to a sparse factor, under the kinds of condition that a case has."""

    def __init__(self, text: str, case: Table, plan: Mesh, shift: float = 0) -> None:
        self.shift = shift
        problem = tomllib.loads(text)
        self.held = boundaries(case, "u = 1") if "bc" in case else ".*"
        self.cooled = boundaries(case, "flux = 2u - x") if "bc" in case else ""
        self.mesh = meshed(problem["domain"], plan)
        self.space = ngsolve.H1(self.mesh, order=plan[0], dirichlet=self.held)
        u, v = self.space.TnT()
        a, r = coefficient(problem["a"]), coefficient(problem["r"])
        energy = (a * ngsolve.grad(u) * ngsolve.grad(v) + r * u * v) * ngsolve.dx(bonus_intorder=1)
        if shift:
            energy += shift * u * v * ngsolve.dx
        if self.cooled:
            energy += 2 * u * v * ngsolve.ds(self.cooled)
        self.form = ngsolve.BilinearForm(energy, symmetric=True).Assemble()
        self.factor = self.form.mat.Inverse(self.space.FreeDofs(), inverse="sparsecholesky")

    def solve(self, case: Table, points: list[list[float]]) -> list[float]:
        v, u = self.space.TestFunction(), ngsolve.GridFunction(self.space)
        work = coefficient(case["f"]) * v * ngsolve.dx(bonus_intorder=2)
        if self.cooled:
            work += ngsolve.x * v * ngsolve.ds(self.cooled)
        load = ngsolve.LinearForm(work).Assemble()
        if self.held:
            given = coefficient("1" if "bc" in case else case["g"])
            u.Set(given, definedon=self.mesh.Boundaries(self.held))
        u.vec.data += self.factor * (load.vec - self.form.mat * u.vec)
        return self.at(u, points)

    def mass(self) -> ngsolve.BaseMatrix:
        u, v = self.space.TnT()
        return ngsolve.BilinearForm(u * v * ngsolve.dx, symmetric=True).Assemble().mat

    def modes(self, count: int) -> list[float]:
        """By ARPACK, with the inverse."""
        mass = self.mass()
        given, image = mass.CreateColVector(), mass.CreateColVector()

        def operator(matrix: ngsolve.BaseMatrix) -> LinearOperator:
            def times(vector: numpy.ndarray) -> numpy.ndarray:
                given.FV().NumPy()[:] = vector
                image.data = matrix * given
                return numpy.array(image.FV().NumPy())

            return LinearOperator((self.space.ndof,) * 2, times, dtype=float)

        stiffness, inverse = operator(self.form.mat), operator(self.factor)
        found = eigsh(stiffness, count, operator(mass), sigma=0, OPinv=inverse, tol=1e-8)
        return sorted(float(value) for value in found[0])

    def heat(self, case: Table, points: list[list[float]]) -> list[float]:
        """From 1 where x is past a step, by Lanczos's method with the factor of A + shift M."""
        step, end, vectors = case["step"], case["time"], case.get("vectors", LANCZOS_VECTORS)
        order = vectors * 2 // 3
        v, u = self.space.TestFunction(), ngsolve.GridFunction(self.space)
        # Integrating by parts leaves only a kink for the quadrature.
        ramp = ngsolve.IfPos(ngsolve.x - step, ngsolve.x - step, 0)
        inside = -ramp * ngsolve.grad(v)[0] * ngsolve.dx(bonus_intorder=order)
        around = ramp * ngsolve.specialcf.normal(2)[0] * v
        work = inside + around * ngsolve.ds(skeleton=True, bonus_intorder=4 * order)
        load, mass = ngsolve.LinearForm(work).Assemble().vec, self.mass()
        basis: list[numpy.ndarray]
        weighted, basis, rows = load.CreateVector(), [], []
        weighted.data = load
        for _ in range(vectors + 1):
            u.vec.data = self.factor * weighted
            vector = u.vec.FV().NumPy()
            taken = numpy.zeros(len(basis))
            for _ in range(2 if basis else 0):
                weighted.data = mass * u.vec
                parts = numpy.array(basis) @ weighted.FV().NumPy()
                vector -= parts @ numpy.array(basis)
                taken += parts
            rows.append(numpy.pad(taken, (0, vectors - len(taken))))
            weighted.data = mass * u.vec
            norm = math.sqrt(ngsolve.InnerProduct(weighted, u.vec))
            weighted *= 1 / norm
            basis.append(vector / norm)
        values, turns = numpy.linalg.eigh(numpy.array(rows[1:]))
        modes = turns.T @ numpy.array(basis[:-1])
        sizes = numpy.exp(end * (self.shift - 1 / values)) * (modes @ load.FV().NumPy())
        u.vec.FV().NumPy()[:] = sizes @ modes
        return self.at(u, points)

    def at(self, u: ngsolve.GridFunction, points: list[list[float]]) -> list[float]:
        places = self.mesh([x for x, _ in points], [y for _, y in points])
        return [float(value) for value in u(places).ravel()]


def once(sketch: Table, case: Table, plan: Mesh) -> dict[str, float]:
    start = time.process_time()
    factored = Factored(sketch["problem"], case, plan, SHIFT / case.get("time", math.inf))
    middle = time.process_time()
    if "time" in case:
        u = factored.heat(case, sketch["points"])
    elif "count" in case:
        u = factored.modes(case["count"])
    else:
        u = factored.solve(case, sketch["points"])
    end = time.process_time()
    case["found"] = u
    error = math.dist(u, case["u"]) / math.hypot(*case["u"])
    return {"first": end - start, "further": end - middle, "error": error}


def measure(sketch: Table, case: Table, tolerance: float) -> dict[str, float]:
    enough = max(tolerance, 2 * case.get("doubt", 0))
    plan = next((own for own in MESHES if once(sketch, case, own)["error"] <= enough), MESHES[-1])
    runs = [once(sketch, case, plan) for _ in range(RUNS)]
    return {key: statistics.median(run[key] for run in runs) for key in runs[0]}


def named(name: str, file: str) -> Table:
    tables: list[Table] = json.loads(Path("tests/problems", file).read_text())
    return next(table for table in tables if table["name"] == name)


def heat_cases(name: str) -> list[Table]:
    """The middling time and the long one. No fixed mesh can serve the very short one."""
    heat = named(name, "heat.json")
    cases = [case | {"step": float(heat["initial"].split(">")[1])} for case in heat["cases"][1:]]
    return [{key: value for key, value in case.items() if value != []} for case in cases]


def reference(sketch: Table, case: Table) -> Table:
    """The answer on a mesh that agrees with the one before, and their distance."""
    case["vectors"] = 2 * LANCZOS_VECTORS
    for plan in REFERENCE_MESHES:
        case["doubt"] = once(sketch, case, plan)["error"]
        case["u"] = case["found"]
        if plan != REFERENCE_MESHES[0] and case["doubt"] < 1.2e-5:
            break
    return {"u": case["u"], "doubt": case["doubt"]}


if __name__ == "__main__":
    ngsolve.SetNumThreads(1)
    ngsolve.ngsglobals.msg_level = 0
    chosen, study = named(sys.argv[1], "sketches.json"), "".join(sys.argv[2:])
    if study == "references":
        print(json.dumps([reference(chosen, case) for case in heat_cases(chosen["name"])]))
        sys.exit()
    work = {
        "": [(chosen["cases"][2], 1e-4), (chosen["cases"][2], 1e-5), (chosen["mixed"], 1e-4)],
        "modes": [({"count": 4, "u": chosen["eigenvalues"]}, 1e-5)],
        "heat": [(case, 1e-4) for case in heat_cases(chosen["name"])],
    }
    print(json.dumps([measure(chosen, case, tolerance) for case, tolerance in work[study]]))
