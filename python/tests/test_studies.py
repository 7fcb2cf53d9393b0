"""The studies give the right numbers, and those of the command line."""

import json
import os
import subprocess

import numpy as np
import pytest

import gfnet
from gfnet import errors
from support import ROOT, TORSION, relative

CENTRE = [[0, 0]]


def command(*arguments):
    line = [os.environ["GFNET_BIN"], *map(str, arguments), "--json"]
    return json.loads(subprocess.run(line, capture_output=True, check=True).stdout)


def test_f_is_a_formula_a_number_a_function_or_a_grid(square):
    for f in ["1", 1, np.float32(1), lambda x, y: 1, lambda x, y: x**0, np.ones((5, 7))]:
        s = square.solve(f=f, at=CENTRE)
        assert s.engine == "green"
        assert abs(s.u[0] - TORSION) < 1e-6 and s.estimated_error < 1e-6


def test_it_agrees_with_the_command_line():
    file, bc = ROOT / "examples/plate.toml", "top: flux = k u"
    s = gfnet.Problem.load(file).solve(
        1, "x/50", [bc], [[50, 30]], sources=[(10, 10, 5)], set={"k": 2}, totals=True, gradient=True
    )
    flags = ["--bc", bc, "--at", "50,30", "--source", "10,10,5", "--set", "k=2"]
    theirs = command("solve", file, "-f", 1, "-g", "x/50", *flags, "--totals", "--gradient")
    point = theirs["points"][0]
    assert s.engine == theirs["engine"] == "elements"
    assert [s.u[0], *s.gradient[0]] == pytest.approx([point[k] for k in ("u", "u_x", "u_y")], 1e-12)
    assert s.totals.flux["top"] == pytest.approx(theirs["totals"]["flux"]["top"], 1e-12)


def test_points_keep_their_shape_and_are_nan_outside(square):
    at = np.stack(np.meshgrid([-0.5, 0, 3], [0, 1]), axis=-1)
    s = square.solve(g="x + y", at=at[::-1])
    np.testing.assert_allclose(s.u, [[0.5, 1, np.nan], [-0.5, 0, np.nan]], atol=1e-6)
    assert square.solve(f=1).u.shape == (len(square.domain.mesh()[0]),)


def test_conditions_take_functions_too():
    problem = gfnet.Problem(gfnet.Domain.rectangle(0, 0, 2, 1), a=3)
    bc = [
        "all: insulated",
        gfnet.Value("left", lambda x, y: 5),
        gfnet.Flux("right", q=lambda x, y: 6),
    ]
    assert problem.solve(bc=bc, at=[[1.5, 0.2]]).u[0] == pytest.approx(8)


def test_an_exact_solution_gives_the_true_error():
    disc = gfnet.load("disc-poisson")
    s = disc.solve(exact="J1(besseljzero(1, 1) r) cos(theta)", at=[[0.3, 0.1], [-0.5, 0.5]])
    assert 0 < s.error < 1e-5
    for study in (disc.heat, disc.wave):
        assert 0 < study(0.3, exact="cos(2t) exp(x) y", at=[[0.3, 0.4]]).error < 1e-4
    with pytest.raises(errors.InputError, match="f is derived"):
        disc.solve(f=1, exact="x")


def test_a_first_guess_chooses_the_upper_branch(square):
    guess = "3 cos(pi x/2) cos(pi y/2)"
    lower, upper = (square.solve("exp(u)", at=CENTRE, initial=own).u[0] for own in (None, guess))
    assert lower < 0.5 and upper > 3
    with pytest.raises(errors.NoSolutionError):
        square.solve("9 exp(u)", at=CENTRE)


def test_modes_heat_and_waves_need_no_model(square):
    problem, mode, value = square.problem, "cos(pi x/2) cos(pi y/2)", np.pi**2 / 2
    modes = problem.modes(3, at=CENTRE)
    assert relative(modes.eigenvalues, value * np.array([1, 2.5, 2.5])) < 1e-4
    assert abs(modes.u[0, 0]) == pytest.approx(1, 1e-3)

    heat = problem.heat(time=0.2, initial=mode, at=CENTRE, frames=5)
    assert relative(heat.history[:, 0], np.exp(-value * heat.times)) < 1e-4
    assert heat.field_at(0.07)(CENTRE)[0] == pytest.approx(np.exp(-value * 0.07), 1e-3)

    wave = problem.wave(time=1, initial=mode, at=CENTRE)
    assert wave.u[0] == pytest.approx(np.cos(np.sqrt(value)), 1e-4)
    assert wave.energy() == pytest.approx(value / 2, 1e-4)


def test_a_problem_file_brings_its_outline_its_damping_and_its_tolerance(tmp_path):
    (tmp_path / "edge.csv").write_text("x,y\n0,0\n2,0\n2,1\n0,1\n")
    text = 'a = "k"\nd = 2\n[domain]\nfile = "edge.csv"\n[training]\ntolerance = 1e-7'
    (tmp_path / "plate.toml").write_text(text)
    problem = gfnet.Problem.load(tmp_path / "plate.toml", set={"k": 3})
    assert problem.solve(f=1, at=[[1, 0.5]]).estimated_error < 1e-7
    wave = problem.wave(1, velocity=1, bc="all: insulated", at=[[1, 0.5]], tolerance=1e-4)
    assert wave.u[0] == pytest.approx((1 - np.exp(-2)) / 2, 1e-4)


def test_training_reports_its_progress_and_saves_what_the_command_line_opens(tmp_path, capsys):
    problem, heard = gfnet.Problem([[0, 0], [2, 0], [0, 1]], r=4, name="Wedge"), []
    model = problem.train(blocks=[2, 1], seed=3, progress=lambda *own: heard.append(own))
    assert heard[-1] == (model.blocks, model.blocks) and model.problem.name == "Wedge"
    model.save(tmp_path / "wedge.gfnet")
    theirs = command("solve", tmp_path / "wedge.gfnet", "-f", 1, "--at", "0.5,0.3")
    ours = gfnet.load(tmp_path / "wedge.gfnet").solve(f=1, at=[0.5, 0.3])
    assert ours.u[0] == pytest.approx(theirs["points"][0]["u"], 1e-9)

    assert problem.solve(f=1, at=[0.5, 0.3], engine="green").engine == "green"
    problem.train(progress=True)
    assert "training" in capsys.readouterr().err
    with pytest.raises(errors.InputError, match="widht"):
        problem.train(widht=3)


def test_every_model_of_the_command_line_is_built_in():
    names = sorted(file.stem for file in (ROOT / "trainer/models").glob("*.gfnet"))
    assert sorted(gfnet.BUILT_IN) == names
    with pytest.raises(FileNotFoundError, match="Did you mean disc-poisson"):
        gfnet.load("disk-poisson")


def test_measured_data_serves_any_formula(square, rng):
    xs, ys = np.linspace(-1, 1, 9), np.linspace(1, -1, 6)
    q = gfnet.Data.grid(xs**2 * ys[:, None], xs, ys)
    s = square.solve("-2 k y", "k q(x, y)", at=[[0.5, 0.4]], data={"q": q}, set={"k": 3})
    assert s.u[0] == pytest.approx(0.3, 1e-5)

    points = np.r_[rng.uniform(-1, 1, (200, 2)), [[-1, -1], [1, -1], [1, 1], [-1, 1]]]
    plane = gfnet.Data.scattered(points, points @ [2, 1])
    assert square.solve(g=plane, at=[[0.5, 0.4]]).u[0] == pytest.approx(1.4, 1e-5)

    power = gfnet.Data.series([0, 1, 1, 3], [0, 2, 5, 5])
    heat = square.heat(2, f=power, bc="all: insulated", at=CENTRE)
    assert heat.u[0] == pytest.approx(6, 1e-4)

    graded = gfnet.Problem("square", a=2 + xs + 0 * ys[:, None])
    expected = gfnet.Problem("square", a="2 + x").solve(f=1, at=CENTRE).u
    assert relative(graded.solve(f=1, at=CENTRE).u, expected) < 1e-4
    with pytest.raises(errors.CoefficientError, match="a model holds only formulas"):
        graded.train()
