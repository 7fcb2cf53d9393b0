"""Training data for a neural operator: a thousand random sources, each with its solution."""

import numpy as np

import gfnet

model = gfnet.load("lshape-poisson")
xs, ys = model.domain.grid(64)

# A Gaussian random field, as a series of cosines whose coefficients fall off as 1 / (9 + |k|²).
k = np.pi * np.arange(64)
cosines = np.cos(np.outer(np.linspace(0, 1, 64), k))
noise = np.random.default_rng(0).standard_normal((1000, 64, 64))
f = cosines @ (noise * 100 / (9 + k[:, None] ** 2 + k**2)) @ cosines.T

operator = model.operator(grid=(xs, ys), outside=0)
u, error = operator.apply(f)
inside = model.domain.contains(operator.points)

np.savez("pairs.npz", x=xs, y=ys, f=f.astype("float32"), u=u.astype("float32"), inside=inside)
print(f"{len(u)} pairs by {operator.engine}, with an estimated error of {error:.0e}")
