"""Materials, flow, symmetry, slits and case files."""

import pickle

import numpy as np
import pytest
import shapely

import gfnet
from gfnet import Circle, Domain, Material, Problem, errors

WALL = Domain.rectangle(0, 0, 2, 1)
ACROSS = ["left: u = 4", "top, bottom: insulated"]
CASE = """
a = "k"
c = 2
[domain]
shape = "disc"
[case]
set = { k = 2, q = 8 }
f = "q"
g = 1
at = [[0, 0]]
time = 50
"""


@pytest.mark.parametrize("outline", [[[1, -1], [3, -1], [3, 2], [1, 2]], shapely.box(1, 0, 2, 1)])
def test_a_wall_of_two_materials_has_their_resistances_in_series(outline):
    wall = Problem(WALL, materials=[Material("steel", outline, a="k")], set={"k": 3})
    found = wall.solve(bc=ACROSS, at=[[1, 0.5]], totals=True)
    assert wall.materials == ["steel"] and found.engine == "elements"
    assert found.u[0] == pytest.approx(1) and found.totals.flux["right"] == pytest.approx(3)
    assert found.totals.materials["steel"].mean == pytest.approx(0.5)
    assert found.totals.greatest.u == pytest.approx(4) and found.totals.greatest.at[0] < 1e-9
    assert wall.solve(bc=ACROSS, at=[[1, 0.5]], set={"k": 7}).u[0] == pytest.approx(0.5)
    assert np.allclose(wall.domain.borders[0][:, 0], 1)
    assert len(found.plot().lines) == 1
    assert pickle.loads(pickle.dumps(found)).field([[1.5, 0.2]])[0] == pytest.approx(0.5)


@pytest.mark.parametrize("a", [[[4, 1], [1, 2]], {"xx": 4, "yy": "2", "xy": 1}])
def test_an_anisotropic_conductivity_in_a_flow_gives_a_quadratic(a):
    problem = Problem("disc", a, -1, b=("y", 2))
    # u = x² + x y.
    found = problem.solve("-10 + y (2x + y) + 2x - x^2 - x y", "x^2 + x y", at=[[0.3, 0.5]])
    assert found.u[0] == pytest.approx(0.24, rel=1e-5)
    with pytest.raises(errors.InputError, match="not symmetric in a flow"):
        problem.green_gradient([[0, 0]], [[0.5, 0]], wrt="xi")
    with pytest.raises(errors.GFNetError, match="solve"):
        problem.train()
    with pytest.raises(errors.InputError, match="paper's operator"):
        problem.solve(1, engine="green")


def test_an_exact_solution_holds_in_a_material_with_a_source():
    problem = Problem("square", materials=[Material("heater", Circle((0, 0), 0.4), f=50, r=3)])
    assert problem.solve(exact="sin(x + 2y)").error < 1e-4


def test_a_ball_has_the_volume_and_the_modes_of_three_dimensions():
    ball = Problem("M 0 -1 A 1 1 0 0 1 0 1 Z", c=2, axisymmetric=True)
    totals = ball.solve(6, totals=True).totals
    assert totals.volume == pytest.approx(4 * np.pi / 3) and totals.greatest.u == pytest.approx(1)
    assert ball.modes(1).eigenvalues[0] == pytest.approx(np.pi**2 / 2, rel=1e-5)


def test_a_slit_is_a_boundary_with_a_name():
    cut = Domain.of("square").with_slits([[[-0.5, 0], [0.5, 0]]])
    u = Problem(cut).solve(bc="slit1: u = 1", at=[[0, 1e-9], [0, 0.3], [0, -0.3]]).u
    assert u[0] == pytest.approx(1) and 0 < u[1] < 1 and u[1] == pytest.approx(u[2], rel=1e-4)
    assert len(cut.borders) == 1


def test_green_under_an_insulated_side_is_the_sum_of_two_images():
    x, half = [[0.3, 0.4]], Problem(Domain.rectangle(0, -1, 1, 1))
    images = gfnet.load("square-poisson").green(x, [[0.5, 0.1], [-0.5, 0.1]]).sum()
    assert half.green(x, [[0.5, 0.1]], bc="left: insulated") == pytest.approx(images, rel=1e-4)


def test_a_case_file_gives_the_defaults_of_each_study(tmp_path):
    (tmp_path / "disc.toml").write_text(CASE)
    disc = pickle.loads(pickle.dumps(Problem.load(tmp_path / "disc.toml")))
    studies = [
        (disc.solve(), 2),
        (disc.solve(f=0), 1),
        (disc.solve(set={"k": 1}), 3),
        (disc.solve(set={"q": 16}), 3),
        (disc.solve(bc="all: u = 5"), 6),
        (disc.heat(), 2),
    ]
    assert [own.u.item() for own, _ in studies] == pytest.approx([u for _, u in studies], rel=1e-4)


def test_a_resonance_and_bad_coefficients_have_their_own_kinds():
    with pytest.warns(errors.ResonanceWarning):
        Problem("square", r=-4.93).solve(1, at=[[0, 0]])
    for wrong in [{"a": [[1, 2], [0, 1]]}, {"a": {"xx": 1}}, {"b": "1, 0"}, {"c": lambda x, y: x}]:
        with pytest.raises(errors.CoefficientError):
            Problem("square", **wrong)
    with pytest.raises(errors.InputError, match="no end is given"):
        Problem("square").heat()
