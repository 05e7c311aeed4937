import functools

import numpy as np
import pytest
import torch
from helpers import assert_alike, assert_within, dot, gaps, smooth_inputs, weights
from torch.utils.checkpoint import checkpoint

import backdraft
import backdraft.torch


def leaves(arrays):
    return {name: torch.tensor(values, requires_grad=True) for name, values in arrays.items()}


def test_gradients_are_within_two_percent_of_finite_differences(scene):
    with backdraft.Simulation(scene, "domain={cells=[96, 96], steps=24, dt=0.02}") as sim:
        inputs = smooth_inputs(sim)
        goal = {name: torch.tensor(values) for name, values in weights(sim).items()}

        def loss(given):
            last = backdraft.torch.simulate(sim, **given)
            return sum(((last[name] - goal[name]) ** 2).sum() for name in last)

        tensors = leaves(inputs)
        loss(tensors).backward()
        slopes = {name: tensor.grad for name, tensor in tensors.items()}
        assert_within(gaps(lambda given: float(loss(given)), inputs, slopes), 0.02)


def test_runs_may_be_answered_in_any_order(sim):
    inputs, by_smoke = smooth_inputs(sim), weights(sim)["smoke"]
    runs = []
    for given in inputs, {**inputs, "u": -inputs["u"]}:
        sim.forward(**given)
        tensors = leaves(given)
        runs.append((tensors, backdraft.torch.simulate(sim, **tensors)["smoke"], sim.backward(smoke=by_smoke)))
    for tensors, smoke, slopes in runs:
        assert smoke.dtype == torch.float64
        for retain in True, False:
            smoke.backward(torch.tensor(by_smoke), retain_graph=retain)
        assert_alike({name: tensor.grad / 2 for name, tensor in tensors.items()}, slopes, 1e-3)


def test_a_controller_between_stretches_gets_its_gradient(sim):
    inputs, by_last = smooth_inputs(sim), weights(sim)

    def play(gain, simulate=backdraft.torch.simulate):
        state = {name: torch.tensor(inputs[name]) for name in by_last}
        for start in 0, 4, 8:
            force = gain * torch.nn.functional.pad(state["smoke"], (0, 0, 0, 1)).expand(4, -1, -1)
            state = simulate(sim, **state, force_v=force, viscosity=0.004, start=start, steps=4)
        return state

    difference = (dot(by_last, play(2.05)) - dot(by_last, play(1.95))) / 0.1
    recomputed = functools.partial(checkpoint, backdraft.torch.simulate, use_reentrant=False)
    for simulate in backdraft.torch.simulate, recomputed:
        gain = torch.tensor(2.0, requires_grad=True)
        sum((values * torch.tensor(by_last[name])).sum() for name, values in play(gain, simulate).items()).backward()
        assert float(gain.grad) == pytest.approx(difference, rel=0.03)


def test_a_history_lasts_only_as_long_as_its_graph(sim):
    u, unwanted = torch.zeros(sim.shapes["u"], dtype=torch.bfloat16, requires_grad=True), sim._connection.unwanted
    with torch.no_grad():
        backdraft.torch.simulate(sim, u=u, steps=1)
    assert not unwanted
    backdraft.torch.simulate(sim, u=u, steps=1)
    assert len(unwanted) == 1
    loss = backdraft.torch.simulate(sim, u=u, steps=1)["u"].sum()
    assert not unwanted
    loss.backward()
    assert len(unwanted) == 1


def test_errors_keep_their_types(sim):
    u = torch.zeros(sim.shapes["u"], requires_grad=True)
    with pytest.raises(backdraft.InputError, match='no input "velocity"'):
        backdraft.torch.simulate(sim, velocity=u)
    with pytest.raises(backdraft.InputError, match=r"u: .* NaN"):
        backdraft.torch.simulate(sim, u=u * np.nan, steps=1)


def test_a_hook_may_keep_copies_of_the_saved_tensors(sim):
    inputs, by_smoke = smooth_inputs(sim), weights(sim)["smoke"]
    sim.forward(**inputs)
    slopes = sim.backward(smoke=by_smoke)
    for hooks in torch.autograd.graph.save_on_cpu(pin_memory=True), torch.autograd.graph.saved_tensors_hooks(torch.clone, torch.clone):
        tensors = leaves(inputs)
        with hooks:
            smoke = backdraft.torch.simulate(sim, **tensors)["smoke"]
        smoke.backward(torch.tensor(by_smoke))
        assert_alike({name: tensor.grad for name, tensor in tensors.items()}, slopes, 1e-3)
        assert not sim._tapes._held


def test_a_loss_scaler_skips_the_step_that_overflows(sim):
    u = torch.tensor(smooth_inputs(sim)["u"], dtype=torch.float32, requires_grad=True)
    first, optimiser, scaler = u.detach().clone(), torch.optim.SGD([u], lr=0.01), torch.amp.GradScaler("cpu", init_scale=2.0**16)
    for overflows in True, False:
        middle = backdraft.torch.simulate(sim, u=u, steps=1)
        last = backdraft.torch.simulate(sim, **middle, start=1, steps=1)
        optimiser.zero_grad()
        scaler.scale(last["u"][3, 4].half().float()).backward()  # Half precision ends just below 2¹⁶.
        scaler.step(optimiser)
        scaler.update()
        assert bool(u.grad.isnan().all()) == torch.equal(u, first) == overflows
