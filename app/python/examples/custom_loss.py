"""Minimises a loss of our own with SciPy: the gentlest first velocity that lays a puff of smoke along a line."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

import backdraft

ENERGY_COST = 0.02

with backdraft.Simulation(Path(__file__).with_name("puff.toml"), "domain.cells=[48, 48]") as sim:
    x, y = sim.places("smoke")
    # The loss is the smoke's mean squared distance from the line y = x + 0.15. So this is its derivative by the last smoke.
    by_smoke = (y - x - 0.15) ** 2 / 2 / sim.initial["smoke"].sum()
    count_u, count_v = sim.initial["u"].size, sim.initial["v"].size

    def loss_and_gradient(velocity: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        last = sim.forward(u=velocity[:count_u].reshape(sim.shapes["u"]), v=velocity[count_u:].reshape(sim.shapes["v"]))
        slopes = sim.backward(smoke=by_smoke)
        loss = np.sum(by_smoke * last["smoke"]) + ENERGY_COST * np.mean(velocity**2)
        gradient = np.concatenate([slopes["u"].ravel(), slopes["v"].ravel()]) + 2 * ENERGY_COST * velocity / velocity.size
        return float(loss), gradient

    at_rest = np.zeros(count_u + count_v)
    print(f"loss before: {loss_and_gradient(at_rest)[0]:.5f}")
    # Each entry's slope is small, so SciPy's default test of the gradient's size would stop it at once.
    result = minimize(loss_and_gradient, at_rest, jac=True, method="L-BFGS-B", options={"maxiter": 10, "gtol": 0})
    print(f"loss after: {result.fun:.5f}")
