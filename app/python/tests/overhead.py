"""Prints the least CPU time that a forward and a backward call take at 128² and 50 steps, in Python and the program together.

Compare it with the benchmarks in adjoint/pullback. It needs Linux.
"""

import time
from pathlib import Path

import numpy as np

import backdraft


def cpu_times(sim):
    tasks = Path(f"/proc/{sim._connection._process.child.pid}/task")
    return np.array([time.process_time(), sum(int(task.read_text().split()[0]) for task in tasks.glob("*/schedstat")) / 1e9])


def cost(sim, inputs):
    before = cpu_times(sim)
    sim.backward(smoke=sim.forward(**inputs)["smoke"])
    return cpu_times(sim) - before


with backdraft.Simulation(Path(__file__).with_suffix(".toml")) as simulation:
    forces = {f"force_{name}": np.zeros((simulation.steps, *simulation.shapes[name])) for name in "uv"}
    for name, given in ("velocity and smoke", simulation.initial), ("and a force at every step", simulation.initial | forces):
        python, program = min((cost(simulation, given) for _ in range(7)), key=sum)
        print(f"{name}: {python + program:.3f} s, of which {python:.3f} s is Python's")
