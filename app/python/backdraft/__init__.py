"""Backdraft's differentiable fluid solver, as a function of NumPy arrays.

    with backdraft.Simulation("scene.toml") as sim:
        last = sim.forward(u=u, v=v, smoke=smoke)
        slopes = sim.backward(smoke=by_last_smoke)

`backdraft.torch` and `backdraft.jax` give the same to those libraries' autograd.
"""

from ._errors import BlownUpError, Error, InputError
from ._pipe import Arrays
from ._simulation import Simulation

__all__ = ["Arrays", "BlownUpError", "Error", "InputError", "Simulation"]
