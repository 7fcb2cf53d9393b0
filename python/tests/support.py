from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]
# u(0, 0) on the square for f = 1 and g = 0, from its Fourier series.
TORSION = 0.294_685_413_126


def relative(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


def scattered(domain, count, rng):
    x0, y0, x1, y1 = domain.bounds
    points = rng.uniform([x0, y0], [x1, y1], (40 * count, 2))
    return points[domain.contains(points)][:count]
