"""It behaves as a Python package should."""

import inspect
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading

import matplotlib.image
import numpy as np
import pytest
import shapely

import gfnet
from gfnet import errors
from support import TORSION

matplotlib.use("agg")
CENTRE = [[0, 0]]


@pytest.mark.parametrize(
    ("kind", "words", "call"),
    [
        (errors.FormulaError, "did you mean `sin`", lambda m: m.solve("sni(x)")),
        (errors.DataError, "not finite at", lambda m: m.solve("sqrt(x)", at=CENTRE)),
        (errors.ConditionError, "lfet", lambda m: m.solve(bc="lfet: u = 1")),
        (errors.PointError, "not inside", lambda m: m.solve(sources=[(5, 0, 1)])),
        (errors.InputError, r"\(n, 2\)", lambda m: m.solve(at=np.zeros((2, 3)))),
        (errors.InputError, "no engine", lambda m: m.solve(engine="fem")),
        (errors.InputError, "two arrays", lambda m: m.heat(1, f=lambda x, y, t: t)),
        (errors.InputError, "a value for each", lambda m: m.solve(lambda x, y: x[:2])),
        (errors.CoefficientError, "above 0", lambda m: gfnet.Problem("disc", a="x")),
        (errors.DomainError, "cross", lambda m: gfnet.Domain([[0, 0], [1, 1], [1, 0], [0, 2]])),
        (errors.ModelFileError, "test_manners", lambda m: gfnet.load(__file__)),
        (OSError, "cannot write", lambda m: m.save(__file__ + "/model.gfnet")),
        (TypeError, "tolerence", lambda m: m.solve(tolerence=1)),
        (ZeroDivisionError, "division", lambda m: m.solve(lambda x, y: 1 / 0)),
    ],
)
def test_an_exception_has_its_kind_and_names_its_cause(square, kind, words, call):
    with pytest.raises(kind, match=words):
        call(square)


def test_a_warning_has_its_kind_and_points_at_the_caller(square):
    with pytest.warns(errors.HoldsNowhereWarning) as caught:
        s = square.solve(f="1 + (x > 5)", at=CENTRE)
    assert caught[0].filename == __file__ and s.warnings == (str(caught[0].message),)


def test_a_shapely_polygon_is_a_domain_with_its_holes():
    ring = shapely.box(0, 0, 4, 3).difference(shapely.box(1, 1, 2, 2))
    for given in (ring, shapely.MultiPolygon([ring]), shapely.force_3d(ring)):
        domain = gfnet.Problem(given).domain
        assert domain.area == pytest.approx(11) and domain.boundaries["hole1"] == pytest.approx(4)
    with pytest.raises(errors.DomainError, match="not one polygon"):
        gfnet.Problem(ring.union(shapely.box(7, 7, 8, 8)))
    assert gfnet.Domain.of("M-1,0A1,1 0 0 0 1,0Z").area == pytest.approx(np.pi / 2)


def again(given):
    return pickle.loads(pickle.dumps(given))


def test_everything_pickles(square, tmp_path):
    (tmp_path / "edge.csv").write_text("0,0\n2,0\n2,1\n0,1\n")
    (tmp_path / "plate.toml").write_text('a = "1 + q"\n[domain]\nfile = "edge.csv"')
    problem = gfnet.Problem.load(tmp_path / "plate.toml", data={"q": np.ones((4, 4))})
    (tmp_path / "edge.csv").unlink()
    for subject in (problem, square, square.problem):
        s, at = subject.solve(f=1, at=[[0.5, 0.5]]), [[0.4, 0.3]]
        assert again(subject).solve(f=1, at=s.points).u == s.u
        assert again(s).field(at) == s.field(at)
    operator = square.operator(square.domain.grid(5), CENTRE)
    assert again(operator)(1) == operator(1)
    heat, modes = square.heat(0.1, initial=1, at=CENTRE), square.modes(1)
    assert again(heat).at(0.05) == heat.at(0.05)
    assert again(modes).fields[0](CENTRE) == modes.fields[0](CENTRE)

    of_a_lambda = again(square.solve(lambda x, y: 1, at=CENTRE))
    assert of_a_lambda.u[0] == pytest.approx(TORSION)
    with pytest.raises(errors.InputError, match="lambda"):
        of_a_lambda.plot()


def torsion(model):
    return model.solve(f=1, at=CENTRE).u[0]


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_worker_solves_after_its_parent_has(square):
    expected = torsion(square)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(torsion, [square]).get(300) == expected


def test_a_function_may_solve_in_its_turn_on_one_thread(square):
    gfnet.set_threads(1)
    try:
        inner = square.solve(f=1, at=CENTRE).field
        s = square.solve(g=lambda x, y: inner(CENTRE)[0], at=CENTRE)
    finally:
        gfnet.set_threads()
    assert s.u[0] == pytest.approx(TORSION, 1e-4)


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
@pytest.mark.parametrize(
    "work",
    [
        lambda m: m.wave(3000, "exp(-20 r^2)", at=CENTRE, tolerance=1e-2),
        lambda m: m.problem.train(method="gaussian", progress=False),
    ],
)
def test_another_thread_runs_meanwhile_and_its_ctrl_c_ends_work_of_minutes(square, work):
    # The timer needs the GIL to send its signal.
    timer = threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT])
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            work(square)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, earlier)
    assert torsion(square) == pytest.approx(TORSION)


def test_plot_draws_the_field_and_says_which_engine_gave_it(square):
    axes = square.solve(f=1, at=CENTRE).plot(cmap="magma")
    assert axes.get_title() == "u, by finite elements"
    assert axes.collections[0].get_array().max() == pytest.approx(TORSION, 1e-3)
    assert square.modes(2)._repr_png_().startswith(b"\x89PNG")
    assert square._repr_svg_().startswith("<svg")


def test_numpy_is_all_that_it_needs(tmp_path):
    script = """
import sys
sys.modules.update(dict.fromkeys(["matplotlib", "tqdm", "scipy", "shapely", "torch", "typing_extensions"]))
import gfnet
model = gfnet.load("lshape-poisson")
model.operator(model.domain.grid(5), [[-0.5, -0.5]])([[[1] * 5] * 5] * 3, progress=True)
model.solve(f=1).field.save(sys.argv[1])
"""
    line = [sys.executable, "-c", script, tmp_path / "u.png"]
    assert "3/3" in subprocess.run(line, capture_output=True, text=True, check=True).stderr
    opacity = matplotlib.image.imread(tmp_path / "u.png")[..., 3]
    assert opacity.mean() == pytest.approx(0.75, 0.02)


def test_the_stub_matches_the_compiled_part(tmp_path):
    (tmp_path / "allowed").write_text("gfnet._native.__all__\n")
    (tmp_path / "mypy.ini").write_text("[mypy]\nignore_missing_imports = True\n")
    flags = [
        "--allowlist",
        "allowed",
        "--ignore-unused-allowlist",
        "--mypy-config-file",
        "mypy.ini",
    ]
    subprocess.run(
        [sys.executable, "-m", "mypy.stubtest", "gfnet._native", *flags], cwd=tmp_path, check=True
    )


def test_all_that_is_public_has_a_docstring():
    classes = [own for own in map(vars(gfnet).get, gfnet.__all__) if inspect.isclass(own)]
    methods = [pair for own in classes for pair in inspect.getmembers(own, inspect.isfunction)]
    assert len(methods) > 50 and all(own.__doc__ for own in classes)
    assert not [name for name, own in methods if not name.startswith("_") and not own.__doc__]
