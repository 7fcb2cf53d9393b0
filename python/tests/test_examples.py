"""The examples and the manual's Python run, and give what they promise."""

import re
import runpy

import numpy as np
import pytest

from support import ROOT, relative


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")


def example(name):
    return runpy.run_path(str(ROOT / "examples" / name))


def test_the_pairs_for_a_neural_operator_are_solutions():
    names, pairs = example("neural_operator_data.py"), np.load("pairs.npz")
    points = names["operator"].points[pairs["inside"]]
    alone = names["model"].solve(f=pairs["f"][7], at=points, engine="elements", tolerance=1e-4)
    assert pairs["u"].shape == (1000, 64, 64) and names["error"] < 1e-4
    assert relative(pairs["u"][7][pairs["inside"]], alone.u) < 2e-4


def test_the_source_is_found():
    names = example("find_a_source.py")
    assert np.hypot(names["x"] - 0.3, names["y"] + 0.4) < 0.05
    assert names["strengths"][names["best"]] == pytest.approx(np.pi, 0.1)


def test_the_sampled_uncertainty_is_the_exact_one():
    names = example("uncertain_load.py")
    row, u = names["row"], names["u"]
    assert u.std() == pytest.approx(np.sqrt(row @ names["covariance"] @ row), 0.03)
    mean = names["plate"].solve(f=2e6, bc=names["cooling"], at=[[0.09, 0.03]]).u[0]
    assert u.mean() - 293 == pytest.approx(mean - 293, 0.01)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manual_runs(page):
    blocks, names = (
        re.findall("```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL),
        {},
    )
    assert blocks
    for block in blocks:
        if "torch" not in block:
            exec(block, names)  # noqa: S102
