import os
import subprocess
import sys

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from helpers import assert_alike, smooth_inputs, weights

import backdraft
import backdraft.jax


def loss_of(sim, last):
    return sum(jnp.sum(last[name] * by) for name, by in weights(sim).items())


def test_gradients_are_the_solvers_with_and_without_jit(sim):
    inputs = smooth_inputs(sim)
    last, slopes = sim.forward(**inputs), sim.backward(**weights(sim))
    assert_alike(jax.jit(lambda given: backdraft.jax.simulate(sim, **given))(inputs), last, 1e-4)
    gradient = jax.grad(lambda given: loss_of(sim, backdraft.jax.simulate(sim, **given)))
    for function in gradient, jax.jit(gradient):
        assert_alike(function(inputs), slopes, 1e-3)
    with jax.enable_x64():
        wide = gradient(inputs)
        assert wide["u"].dtype == jnp.float64
        assert_alike(wide, slopes, 1e-3)


def test_a_scan_of_more_stretches_than_tapes_are_kept(sim, monkeypatch):
    monkeypatch.setattr(backdraft.jax, "_MOST_TAPES", 1)
    inputs = smooth_inputs(sim)
    first, forces = {name: jnp.asarray(inputs[name]) for name in sim.shapes}, inputs["force_v"].reshape(3, 4, *sim.shapes["v"])

    def loss(forces):
        def stretch(state, each):
            return backdraft.jax.simulate(sim, **state, start=each[0], steps=4, force_v=each[1]), None

        return loss_of(sim, jax.lax.scan(stretch, first, (jnp.arange(0, 12, 4), forces))[0])

    sim.forward(**first, force_v=inputs["force_v"])
    assert_alike({"by": jax.grad(loss)(forces).reshape(inputs["force_v"].shape)}, {"by": sim.backward(**weights(sim))["force_v"]}, 0.02)


def test_vmap_and_a_jacobian(sim):
    u = smooth_inputs(sim)["u"]

    def probes(viscosity):
        last = backdraft.jax.simulate(sim, u=u, viscosity=viscosity, steps=4)
        return jnp.stack([jnp.sum(last["u"] ** 2), jnp.sum(last["v"] ** 2)])

    less, more = jax.vmap(probes)(jnp.array([0.009, 0.011]))
    np.testing.assert_allclose(jax.jacrev(probes)(0.01), (more - less) / 0.002, rtol=0.03)


def test_errors_name_their_cause(sim):
    def run(u):
        return backdraft.jax.simulate(sim, u=u)["u"].sum()

    with pytest.raises(backdraft.InputError, match="u has the shape"):
        jax.grad(run)(jnp.zeros(3))
    with pytest.raises(Exception, match=r"u: the value at \[0, 0\] is NaN"):
        float(jax.jit(run)(jnp.full(sim.shapes["u"], jnp.nan)))


def test_an_overflowed_derivative_comes_back_as_nan(sim):
    gradient = jax.grad(lambda u: jnp.inf * backdraft.jax.simulate(sim, u=u, steps=1)["u"].sum())
    for function in gradient, jax.jit(gradient):
        assert jnp.isnan(function(jnp.zeros(sim.shapes["u"]))).all()
    assert not sim._tapes._held


ON_ONE_PROCESSOR = """
import os, sys
os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
import jax, backdraft, backdraft.jax
with backdraft.Simulation(sys.argv[1], "domain.cells=[256, 256]") as sim:
    slope = jax.jit(jax.grad(lambda smoke: backdraft.jax.simulate(sim, smoke=smoke + 1, steps=1)["smoke"].sum()))
    print(slope(sim.initial["smoke"]).mean())
"""


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="only Linux can confine a process")
def test_jit_on_one_processor_takes_large_arrays(scene):
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    run = subprocess.run([sys.executable, "-c", ON_ONE_PROCESSOR, scene], env=environment, capture_output=True, timeout=300, check=True)
    assert float(run.stdout) == pytest.approx(1, rel=0.1)
