"""Smooth flows, and finite differences along smooth directions."""

from pathlib import Path

import numpy as np

PACKAGE = Path(__file__).resolve().parents[1]

# Not square, and not of unit width, so that swapped axes and missing units show.
STILL = """
[domain]
cells = [40, 32]
width = 2.0
steps = 12
dt = 0.04
"""


def bell(sim, name, x, y, radius):
    """A Gaussian, with its place and radius as fractions of the box's width."""
    xs, ys = (along / sim.width for along in sim.places(name)[:2])
    return np.exp(-((xs - x) ** 2 + (ys - y) ** 2) / radius**2)


def smooth_inputs(sim):
    """Every input of a 2D flow."""
    ramp = np.linspace(0.5, 1.5, sim.steps)[:, None, None]
    return {
        "u": 0.3 * sim.width * bell(sim, "u", 0.4, 0.45, 0.2),
        "v": 0.2 * sim.width * bell(sim, "v", 0.55, 0.3, 0.2),
        "smoke": bell(sim, "smoke", 0.42, 0.4, 0.14),
        "force_u": 0.4 * sim.width * ramp * bell(sim, "u", 0.5, 0.35, 0.2),
        "force_v": 0.5 * sim.width * ramp[::-1] * bell(sim, "v", 0.45, 0.4, 0.2),
        "viscosity": np.array(0.002 * sim.width**2),
    }


def weights(sim):
    """The derivative by the last state of a linear loss that feels all of it."""
    return {"u": 0.3 * bell(sim, "u", 0.5, 0.45, 0.2), "v": 0.3 * bell(sim, "v", 0.55, 0.4, 0.2), "smoke": bell(sim, "smoke", 0.6, 0.5, 0.16)}


def dot(first, second):
    return sum(float(np.sum(np.asarray(first[name], float) * np.asarray(second[name], float))) for name in first)


def gaps(loss, inputs, slopes, step=0.02):
    """How far each slope is from a central difference of a loss, as the input grows in proportion."""
    found = {}
    for name, values in inputs.items():
        more, less = (loss({**inputs, name: values * (1 + sign * step)}) for sign in (1, -1))
        found[name] = abs(dot({name: slopes[name]}, inputs) * 2 * step / (more - less) - 1)
    print({name: f"{gap:.3%}" for name, gap in found.items()})
    return found


def assert_within(found, limit):
    assert found and all(gap <= limit for gap in found.values()), found


def assert_alike(got, want, limit):
    assert got.keys() == want.keys()
    assert_within({name: np.linalg.norm(np.asarray(got[name]) - want[name]) / np.linalg.norm(want[name]) for name in want}, limit)
