"""The solution operator, and G as a matrix."""

import tracemalloc

import numpy as np
import pytest
from scipy.fft import dstn
from scipy.interpolate import RectBivariateSpline
from scipy.sparse.linalg import aslinearoperator

import gfnet
from gfnet import errors
from support import relative, scattered


def by_sines(xs, ys, field, points, count=1023):
    """u on the square for SciPy's spline of a field, from a sine series."""
    k, fine = np.arange(1, count + 1) * np.pi / 2, np.linspace(-1, 1, count + 2)[1:-1]
    f = dstn(RectBivariateSpline(ys, xs, field)(fine, fine), type=1) / (count + 1) ** 2
    along, across = (np.sin(np.outer(own + 1, k)) for own in points.T)
    return np.sum(across @ (f / (k[:, None] ** 2 + k**2)) * along, axis=1)


@pytest.mark.parametrize(("count", "engine"), [(12, "green"), (12, "elements"), (200, "auto")])
def test_white_noise_is_solved_for_scipys_spline(square, rng, count, engine):
    xs, ys = np.sin(np.linspace(-1, 1, 14)) / np.sin(1), np.linspace(-1, 1, 11)
    points, fields = rng.uniform(-0.9, 0.9, (count, 2)), rng.standard_normal((5, 11, 14))
    operator = square.operator(grid=(xs, ys), at=points, engine=engine)
    u, estimate = operator.apply(fields)
    error = relative(u, np.array([by_sines(xs, ys, field, points) for field in fields]))
    assert operator.engine == ("green" if engine == "green" else "elements")
    assert error < 1e-4 and estimate / 30 < error < 2 * estimate


def test_the_whole_field_is_given_on_the_grid_with_the_data_of_g(rng):
    model = gfnet.load("lshape-poisson")
    operator = model.operator(model.domain.grid(40, 30))
    x, y = np.moveaxis(operator.points, -1, 0)
    sizes, inside = rng.standard_normal((2, 3, 1, 1)), model.domain.contains(operator.points)
    exact = sizes * (x**3 * y - y**2)
    u = operator(sizes * (2 - 6 * x * y), exact)
    assert u.shape == (2, 3, 30, 40) and np.isnan(u[..., ~inside]).all()
    assert relative(u[..., inside], exact[..., inside]) < 1e-4


def test_the_learned_rows_take_a_batch_of_g(square, rng):
    operator = square.operator(square.domain.grid(9), [[0.3, 0.2], [1, 0.5], [-0.9, 0.8]], g=1)
    x, y = np.meshgrid(*operator.grid)
    expected = 1 + np.outer([1, -2], operator.points[:, 0] ** 2 - operator.points[:, 1] ** 2)
    assert operator.engine == "green"
    assert relative(operator(g=np.multiply.outer([1, -2], x**2 - y**2)), expected) < 1e-5


def plate(shift=0.0):
    hole = gfnet.Circle((shift + 0.03, 0.02), 0.005)
    domain = gfnet.Domain.rectangle(shift, 0, shift + 0.1, 0.04, [hole])
    return gfnet.Problem(domain, a=f"200 + 900 (x - {shift})", r=1e4)


def test_conditions_make_an_offset_in_real_units_far_from_the_origin(rng):
    problem, bc = plate(5000), ["all: flux = 40 (u - 293)", "left: u = 300"]
    points, grid = scattered(problem.domain, 9, rng), problem.domain.grid(12, 7)
    operator = problem.operator(grid, points, bc=bc)
    x, y = np.meshgrid(*grid)
    u = operator(1e9 * (x - 5000) * y)
    expected = problem.solve("1e9 (x - 5000) y", bc=bc, at=points, tolerance=1e-7).u
    assert relative(u - 300, expected - 300) < 1e-4
    np.testing.assert_array_equal(operator(0), operator.offset)


def operators(square, rng):
    grid, problem = square.domain.grid(13, 10), plate()
    yield square.operator(grid, rng.uniform(-1.1, 1.1, (20, 2)), outside=0)
    yield square.operator(grid, outside=0)
    yield problem.operator(problem.domain.grid(9, 30), bc="top: flux = 9 (u - 5)", outside=0)
    with pytest.warns(errors.DataIgnoredWarning, match="mean"):
        floating = square.operator(grid, [[0.1, 0.2]], bc="all: insulated")
    yield floating


@pytest.mark.filterwarnings("ignore::gfnet.errors.ToleranceMissedWarning")
def test_the_adjoint_and_the_matrix_pass_a_dot_product_test(square, rng):
    for operator in operators(square, rng):
        f = rng.standard_normal((21, *map(len, operator.grid[::-1])))
        u = operator(f) - operator.offset
        v = rng.standard_normal(u.shape)
        assert np.vdot(u, v) == pytest.approx(np.vdot(f, operator.adjoint(v)), 1e-7)
        assert (
            relative(f.reshape(21, -1) @ operator.matrix().T, operator.linear(f).reshape(21, -1))
            < 1e-7
        )
        linear = aslinearoperator(operator)
        assert v[0].ravel() @ (linear @ f[0].ravel()) == pytest.approx(
            linear.T @ v[0].ravel() @ f[0].ravel(), 1e-7
        )


def test_fields_that_are_too_rough_draw_a_warning_and_examples_mend_it(square, rng):
    grid, fields = square.domain.grid(32), rng.standard_normal((40, 32, 32))
    truth = square.operator(grid, like=fields)(fields)
    with pytest.warns(errors.ToleranceMissedWarning, match="examples"):
        u, estimate = square.operator(grid).apply(fields)
    assert 0.2 < relative(u, truth) / estimate < 1.5


def test_any_layout_and_type_gives_the_same_values_with_no_whole_copy(square, rng):
    operator = square.operator(square.domain.grid(16), [[0.1, 0.2], [0.5, -0.5]])
    fields = rng.integers(0, 9, (3, 5, 16, 16))
    expected = operator(fields.astype(float))
    unaligned = np.frombuffer(b"." + fields.astype(float).tobytes(), offset=1).reshape(fields.shape)
    for given in [
        fields,
        fields.astype(">f4"),
        np.asfortranarray(fields),
        fields.tolist(),
        unaligned,
    ]:
        np.testing.assert_array_equal(operator(given), expected)
    np.testing.assert_allclose(operator(fields[::-1, ::2]), expected[::-1, ::2], 1e-12)
    assert operator(fields[:0]).shape == (0, 5, 2)

    large = np.ones((2, 50_000, 16, 16), "f4").swapaxes(0, 1)
    tracemalloc.start()
    operator(large)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < large.nbytes / 2


def test_bad_fields_and_grids_are_refused_with_their_place(square):
    grid = square.domain.grid(5, 6)
    operator, gap = square.operator(grid, [[0, 0]]), np.ones((3, 6, 5))
    gap[2, 0, 3] = np.nan
    with pytest.raises(errors.DataError, match=r"NaN at \(0.5, -1\)"):
        operator(gap)
    with pytest.raises(errors.InputError, match=r"\(\.\.\., 6, 5\)"):
        operator(np.ones((5, 6)))
    with pytest.raises(errors.InputError, match="real numbers"):
        operator(gap + 0j)
    with pytest.raises(errors.DataError, match="does not cover"):
        square.operator((np.linspace(0, 1, 9), grid[1]))
    with pytest.raises(errors.InputError, match="sort its values"):
        square.operator(([-1, 0.5, 0, 1], grid[1]))
    with pytest.raises(errors.InputError, match="flux"):
        square.operator(grid, [[0, 0]], bc="top: insulated", engine="green")


def test_g_and_its_gradients_are_those_of_the_disc(rng):
    disc = gfnet.load("disc-poisson")
    x, xi = np.r_[scattered(disc.domain, 30, rng), [[0.6, 0.8]]], scattered(disc.domain, 20, rng)
    z, w = (x @ [1, 1j])[:, None], xi @ [1, 1j]
    exact = np.log(abs((1 - z * w.conj()) / (z - w))) / (2 * np.pi)
    slope = (w.conj() / (z * w.conj() - 1) - 1 / (z - w)).conj() / (2 * np.pi)
    for subject in (disc, disc.problem):
        assert relative(subject.green(x, xi), exact) < 1e-4
    assert relative(disc.green(xi, x).T, exact) < 1e-5
    assert relative(disc.green_gradient(x, xi) @ [1, 1j], slope) < 1e-5
    assert relative(disc.green_gradient(xi, x, wrt="xi") @ [1, 1j], slope.T) < 1e-5


def test_the_correction_mends_the_network_for_varying_coefficients(rng):
    model = gfnet.load("lshape-reaction")
    x, xi = scattered(model.domain, 40, rng), scattered(model.domain, 5, rng)
    for method in (model.green, model.green_gradient):
        truth = method(x, xi, engine="elements", tolerance=3e-7)
        alone = relative(method(x, xi, uncorrected=True), truth)
        assert relative(method(x, xi, tolerance=2e-6), truth) < 4e-6
        assert 1e-5 < alone < 1e-3


def test_g_at_the_source_on_the_boundary_and_outside(square):
    green = square.green([[0.2, 0.1], [1, 0], [2, 0]], [[0.2, 0.1], [0, 1]])
    np.testing.assert_array_equal(green, [[np.inf, 0], [0, 0], [np.nan, np.nan]])
    assert square.green([], [[0, 0]]).shape == (0, 1)
    with pytest.raises(errors.PointError, match=r"\(2, 0\) is outside"):
        square.green([[0, 0]], [[2, 0]])


def test_the_papers_network_has_gradients_too():
    model, x, xi = gfnet.load("square-poisson-gaussian"), np.array([[0.3, -0.4]]), [[-0.2, 0.1]]
    differences = [
        model.green(x + step, xi) - model.green(x - step, xi) for step in np.eye(2) / 100
    ]
    assert relative(model.green_gradient(x, xi), np.stack(differences, axis=-1) * 50) < 1e-2
