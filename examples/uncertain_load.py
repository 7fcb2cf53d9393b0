"""The uncertainty of the temperature in an aluminium plate whose heating is a random field."""

import numpy as np

import gfnet

bolt = gfnet.Circle((0.06, 0.03), 0.008)
plate = gfnet.Problem(gfnet.Domain.rectangle(0, 0, 0.1, 0.06, holes=[bolt]), a=205)
cooling = ["all: flux = 50 (u - 293)", "left: u = 293"]
xs, ys = plate.domain.grid(41, 25)
operator = plate.operator(grid=(xs, ys), at=[[0.09, 0.03]], bc=cooling)

# The load is 2 MW/m³, give or take 30%, and is correlated over 2 cm.
points = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
distances = np.linalg.norm(points[:, None] - points, axis=-1)
mean, covariance = 2e6, (0.3 * 2e6) ** 2 * np.exp(-distances / 0.02)

# The temperature is linear in the load, so one row of the matrix gives its variance exactly.
row = operator.matrix()[0]
print(f"exactly: {operator(mean)[0]:.2f} ± {np.sqrt(row @ covariance @ row):.2f} K")

# Sampling agrees, and would serve a quantity that is not linear, such as a peak.
noise = np.random.default_rng(0).standard_normal((10_000, len(points)))
loads = mean + noise @ np.linalg.cholesky(covariance).T
u = operator(loads.reshape(-1, len(ys), len(xs)))
print(f"sampled: {u.mean():.2f} ± {u.std():.2f} K")
