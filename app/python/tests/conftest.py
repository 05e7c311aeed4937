"""The tests run the program that BACKDRAFT names: `make test-python` builds one."""

import os

import pytest
from helpers import STILL

import backdraft

os.environ["LP_NUM_THREADS"] = "0"  # Threads only slow llvmpipe on small grids.


@pytest.fixture
def scene(tmp_path):
    path = tmp_path / "-a scène.toml"
    path.write_text(STILL)
    return path


@pytest.fixture
def sim(scene):
    with backdraft.Simulation(scene) as simulation:
        yield simulation
