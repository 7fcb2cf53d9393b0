"""Finds a hidden source of heat from the temperatures at twenty noisy sensors."""

import numpy as np

import gfnet

model = gfnet.load("square-poisson")
rng = np.random.default_rng(1)
sensors = rng.uniform(-0.9, 0.9, (20, 2))

# The measurements, which are off by 1% of the largest.
truth = model.solve(f="50 exp(-((x - 0.3)^2 + (y + 0.4)^2) / 0.02)", at=sensors).u
noise = 0.01 * truth.max()
measured = truth + noise * rng.standard_normal(20)

# A point source at ξ would give G(sensors, ξ) times its strength. Each candidate gets the strength
# that fits best, by least squares, and the one with the least misfit wins.
side = np.linspace(-0.95, 0.95, 96)
candidates = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)
green = model.green(sensors, candidates)
strengths = measured @ green / np.sum(green**2, axis=0)
misfits = np.linalg.norm(green * strengths - measured[:, None], axis=0)
best = np.argmin(misfits)

x, y = candidates[best]
print(f"a source of strength {strengths[best]:.2f} at ({x:.2f}, {y:.2f})")
print(f"the true one has strength {50 * np.pi * 0.02:.2f} at (0.30, -0.40)")
