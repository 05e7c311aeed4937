"""Starting the program, and leaving nothing running."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from helpers import PACKAGE, assert_alike, smooth_inputs

import backdraft

PATIENCE = 60  # seconds; it only keeps a hang from taking the whole run


def pid_of(sim):
    return sim._connection._process.child.pid


def ticks(pid):
    """The clock ticks that a process has worked for, or None once it has gone."""
    try:
        state, *rest = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except (FileNotFoundError, ProcessLookupError):
        return None
    return None if state == "Z" else int(rest[10])


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_failure_to_start_names_its_cause(scene, tmp_path, monkeypatch):
    for arguments, cause in [(["mroph"], "morph"), ([tmp_path / "lost.toml"], "lost.toml"), ([scene, "domain.stpes=3"], "steps")]:
        with pytest.raises(backdraft.InputError, match=cause):
            backdraft.Simulation(*arguments)
    with pytest.raises(backdraft.InputError, match="--device"):
        backdraft.Simulation(scene, device=99)
    for program, cause in [(str(scene), "BACKDRAFT is"), ("false", "ended with status 1"), ("echo", "does not answer as Backdraft")]:
        monkeypatch.setenv("BACKDRAFT", program)
        with pytest.raises(backdraft.Error, match=cause):
            backdraft.Simulation(scene)
    monkeypatch.delenv("BACKDRAFT")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(backdraft.Error, match="not on the PATH"):
        backdraft.Simulation(scene)


def test_one_process_with_no_socket_lasts_until_the_block_ends(scene, monkeypatch):
    monkeypatch.chdir(scene.parent)
    with pytest.raises(KeyError), backdraft.Simulation(scene.name) as sim:
        pid = pid_of(sim)
        sim.forward()
        assert not [file for file in Path(f"/proc/{pid}/fd").iterdir() if "socket" in os.readlink(file)]
        raise KeyError
    assert ticks(pid) is None
    with pytest.raises(backdraft.Error, match="closed"):
        sim.forward()


def test_a_simulation_that_is_dropped_ends(scene):
    pid = pid_of(backdraft.Simulation(scene))
    assert ticks(pid) is None


def test_closing_stops_another_threads_pass(sim):
    pid = pid_of(sim)
    idle = ticks(pid)
    with ThreadPoolExecutor() as pool:
        endless = pool.submit(sim.forward, steps=10**9, record=False)
        wait_until(lambda: ticks(pid) > idle + 5)
        sim.close()
        with pytest.raises(backdraft.Error, match="closed"):
            endless.result()


def test_a_program_that_dies_is_reported(sim):
    os.kill(pid_of(sim), signal.SIGKILL)
    for _ in range(2):
        with pytest.raises(backdraft.Error, match="signal 9"):
            sim.forward()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_script_stopped_during_a_pass_leaves_nothing_running(scene, stop):
    script = """
import signal, sys, backdraft
signal.signal(signal.SIGINT, signal.default_int_handler)
sim = backdraft.Simulation(sys.argv[1])
print(sim._connection._process.child.pid, flush=True)
try:
    sim.forward(steps=10**9, record=False)
except KeyboardInterrupt:
    input()  # as a notebook would, it lives on
    sim.forward()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, scene], cwd=PACKAGE, text=True, **pipes) as python:
        try:
            pid = int(python.stdout.readline())
            idle = ticks(pid)
            wait_until(lambda: ticks(pid) > idle + 5)
            python.send_signal(stop)
            wait_until(lambda: ticks(pid) is None)
            assert stop == signal.SIGKILL or "closed by KeyboardInterrupt" in python.communicate("\n", PATIENCE)[1]
        finally:
            python.kill()


def test_a_fork_neither_uses_nor_ends_its_parents_program(scene):
    script = """
import os, sys, backdraft
sim = backdraft.Simulation(sys.argv[1])
if os.fork():
    os.wait()
print(sorted(sim.forward()))
"""
    done = subprocess.run([sys.executable, "-c", script, scene], cwd=PACKAGE, text=True, capture_output=True, check=True, timeout=PATIENCE)
    assert done.stdout == "['smoke', 'u', 'v']\n"
    assert "across a fork" in done.stderr


def test_threads_take_turns(sim):
    def run(scale):
        return sim.forward(u=scale * inputs["u"], smoke=inputs["smoke"], steps=2, record=False)

    inputs = smooth_inputs(sim)
    with ThreadPoolExecutor(4) as pool:
        for scale, last in enumerate(list(pool.map(run, range(1, 5))), 1):
            assert_alike(last, run(scale), 1e-4)
