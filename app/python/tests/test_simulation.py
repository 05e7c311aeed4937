import os
import subprocess

import numpy as np
import pytest
from helpers import assert_alike, assert_within, bell, dot, gaps, smooth_inputs, weights

import backdraft

VORTEX = "vortex=[{center=[0.9, 0.8], strength=0.1, radius=0.3}]"
SMOKE = "smoke={ball={center=[0.7, 0.7], radius=0.3}}"
PLUME = ("source=[{ball={center=[1, 0.5], radius=0.3}, rate=2, start=0.15, stop=0.35}]", "domain.buoyancy=[0, 1.5]")


def test_it_gives_the_arrays_of_the_command_line(scene, tmp_path):
    flags = ["--set", VORTEX, "--set", SMOKE, "--fields", "smoke,velocity", "--format", "npy", "--every", "12"]
    subprocess.run([os.environ.get("BACKDRAFT", "backdraft"), "run", scene, "--out", tmp_path / "out", *flags], check=True)
    first, last = ({**np.load(tmp_path / f"out/velocity/{n}.npz"), "smoke": np.load(tmp_path / f"out/smoke/{n}.npy")} for n in ("0000", "0012"))
    with backdraft.Simulation(scene, VORTEX, SMOKE) as sim:
        assert (sim.cells, sim.width, sim.steps, sim.dt, sim.viscosity) == ((40, 32), 2, 12, 0.04, 0)
        assert sim.shapes == {"u": (32, 41), "v": (33, 40), "smoke": (32, 40)}
        assert_alike(sim.initial, first, 1e-6)
        assert_alike(sim.forward(), last, 1e-4)
        assert_alike(sim.forward(u=first["u"]), last, 1e-3)
    with backdraft.Simulation(scene) as still:
        assert_alike(still.forward(**first), last, 1e-3)


def test_a_force_and_a_viscosity_are_in_world_units(sim):
    """A cell of Taylor and Green that is pushed from rest has the speed f (1 − exp(−νk²t)) / νk²."""
    kx, ky, viscosity, time = np.pi / 2, np.pi / 1.6, 0.1, sim.steps * sim.dt
    (xu, yu), (xv, yv) = sim.places("u"), sim.places("v")
    cell = {"u": 0.1 * ky * np.sin(kx * xu) * np.cos(ky * yu), "v": -0.1 * kx * np.cos(kx * xv) * np.sin(ky * yv)}
    last = sim.forward(viscosity=viscosity, **{f"force_{name}": [values] * sim.steps for name, values in cell.items()})
    rate = viscosity * (kx**2 + ky**2)
    assert not last.pop("smoke").any()
    assert_alike(last, {name: values * (1 - np.exp(-rate * time)) / rate for name, values in cell.items()}, 0.005)


def test_every_slope_matches_finite_differences(sim):
    inputs, by_last = smooth_inputs(sim), weights(sim)
    sim.forward(**inputs)
    slopes = sim.backward(**by_last)
    assert {name: (a.shape, a.dtype) for name, a in slopes.items()} == {name: (a.shape, np.float32) for name, a in inputs.items()}
    assert_within(gaps(lambda changed: dot(by_last, sim.forward(**changed, record=False)), inputs, slopes), 0.02)


def test_stretches_join_into_one_run(scene):
    with backdraft.Simulation(scene, *PLUME) as sim:
        inputs, by_last = smooth_inputs(sim), weights(sim)
        whole, whole_slopes = sim.forward(**inputs), sim.backward(**by_last)
        state, by_forces = {name: inputs[name] for name in by_last}, []
        for start, stop in (0, 3), (3, 7), (7, 12):
            forces = {name: inputs[name][start:stop] for name in ("force_u", "force_v")}
            state = sim.forward(**state, **forces, viscosity=inputs["viscosity"], start=start, steps=stop - start)
        assert_alike(state, whole, 0.005)
        for _ in range(3):
            slopes = sim.backward(**by_last)
            by_last = {name: slopes[name] for name in state}
            by_forces.insert(0, slopes["force_v"])
        joined = {**by_last, "force_v": np.concatenate(by_forces)}
        assert_alike(joined, {name: whole_slopes[name] for name in joined}, 0.02)
        with pytest.raises(backdraft.Error, match="no forward call"):
            sim.backward(**by_last)


def test_a_kept_call_is_answered_again_at_any_scale(sim):
    sim.forward(**smooth_inputs(sim))
    sim.forward(record=False)
    slopes = sim.backward(**weights(sim), keep=True)
    for scale in 1e-25, 1e25:
        scaled = sim.backward(**{name: scale * by for name, by in weights(sim).items()}, keep=True)
        assert_alike({name: by.astype(float) / scale for name, by in scaled.items()}, slopes, 1e-3)
    assert not any(by.any() for by in sim.backward(keep=True).values())
    sim.forget()
    with pytest.raises(backdraft.Error, match="no forward call"):
        sim.backward()


def test_any_real_array_will_do(sim):
    mask = bell(sim, "smoke", 0.4, 0.3, 0.2) > 0.5
    for values in mask, mask.tolist(), np.asfortranarray(mask, ">f8"), mask.astype(np.uint8), np.repeat(mask, 2, 1).astype("f2")[:, ::2]:
        assert np.array_equal(sim.forward(smoke=values, steps=0)["smoke"], mask)
    sim.forward(viscosity=[0.01], force_u=np.zeros((0, 32, 41)), steps=np.int64(0))
    assert {name: by.shape for name, by in sim.backward().items()} == {"viscosity": (1,), "force_u": (0, 32, 41)}


def test_errors_name_their_cause_and_lose_nothing(sim):
    inputs = smooth_inputs(sim)
    sim.forward(**inputs)
    slopes = sim.backward(**weights(sim), keep=True)
    spoilt = inputs["force_v"].copy()
    spoilt[3, 4, 5] = np.nan
    for given, cause in [
        ({"u": inputs["v"]}, r"u has the shape \[33, 40\], and needs \[32, 41\], which is \[ny, nx\+1\]"),
        ({"smoke": inputs["smoke"].T}, r"smoke has the shape \[40, 32\]"),
        ({"smoke": 1.0}, r"smoke has the shape \[\]"),
        ({"force_u": inputs["u"]}, r"force_u .* \[12, 32, 41\], which is \[steps, "),
        ({"force_v": spoilt}, r"force_v: the value at \[3, 4, 5\] is NaN"),
        ({"v": inputs["v"] + np.inf}, "v: .* infinite"),
        ({"v": inputs["v"] + 1e300}, "v.* (too large|infinite)"),
        ({"w": inputs["u"]}, "w is given, but the scene is 2D"),
        ({"u": inputs["u"] * 1j}, "u holds .*complex"),
        ({"u": "fast"}, "u holds"),
        ({"viscosity": -1}, "viscosity is -1"),
        ({"viscosity": np.nan}, "viscosity is NaN"),
        ({"viscosity": 1e9}, "viscosity is 1e"),
        ({"viscosity": [1, 2]}, "viscosity has 2 values"),
        ({"steps": -1}, "steps is -1"),
        ({"steps": 10**30}, "steps is 1000"),
        ({"start": 13}, "past the scene's 12 steps"),
    ]:
        with pytest.raises(backdraft.InputError, match=cause):
            sim.forward(**given)
    for given in {"u": inputs["u"] * 1e4}, {"u": inputs["u"] * 1e37}, {"force_u": inputs["force_u"] * 1e20}:
        with pytest.raises(backdraft.BlownUpError, match=r"blew up by step \d.*domain\.dt"):
            sim.forward(**given)
    with pytest.raises(backdraft.InputError, match=r"the derivative by v: .* NaN"):
        sim.backward(v=spoilt[3])
    with pytest.raises(backdraft.BlownUpError, match="outgrew float32"):
        sim.backward(smoke=3e38 * weights(sim)["smoke"])
    assert_alike(sim.backward(**weights(sim)), slopes, 1e-3)


def test_histories_that_fill_the_memory_go_to_disk_with_a_warning(sim, scene, monkeypatch):
    inputs = smooth_inputs(sim)
    sim.forward(**inputs)
    slopes = sim.backward(**weights(sim))
    monkeypatch.setenv("BACKDRAFT_HISTORY_MB", "1")
    with backdraft.Simulation(scene) as small:
        with pytest.warns(RuntimeWarning, match="record=False"):
            for _ in range(9):
                small.forward(**inputs)
        assert_alike(small.backward(**weights(sim)), slopes, 1e-3)
