"""Trains a small network to steer a puff of smoke to any place. It looks and acts between stretches of steps."""

import math
from pathlib import Path

import torch

import backdraft
import backdraft.torch

STRETCH = 4  # steps between the network's decisions
EPISODES = 60
REACH = 0.2  # of the targets, from the middle of the box


def miss(sim: backdraft.Simulation, network: torch.nn.Module, angle: float) -> torch.Tensor:
    """Plays one episode, and returns how far from its target the smoke's centre ends."""
    target = 0.5 + REACH * torch.tensor([math.cos(angle), math.sin(angle)])
    places = {name: torch.stack([torch.from_numpy(along).float() for along in sim.places(name)], -1) for name in sim.shapes}
    state = {name: torch.from_numpy(values) for name, values in sim.initial.items()}

    def center() -> torch.Tensor:
        return (places["smoke"] * state["smoke"][..., None]).sum((0, 1)) / state["smoke"].sum()

    before = center()
    for start in range(0, sim.steps, STRETCH):
        now = center()
        push = network(torch.cat([target - now, now - before]) / REACH)
        # The network works a fan, which follows the smoke.
        fan = {name: torch.exp(-((places[name] - now) ** 2).sum(-1) / 0.2**2).expand(STRETCH, -1, -1) for name in "uv"}
        state = backdraft.torch.simulate(sim, start=start, steps=STRETCH, force_u=push[0] * fan["u"], force_v=push[1] * fan["v"], **state)
        before = now
    return torch.dist(center(), target)


@torch.no_grad()
def mean_miss(sim: backdraft.Simulation, network: torch.nn.Module) -> float:
    """Over targets that training never saw."""
    return sum(float(miss(sim, network, math.tau * (i + 0.3) / 6)) for i in range(6)) / 6


torch.manual_seed(0)
policy = torch.nn.Sequential(torch.nn.Linear(4, 16), torch.nn.Tanh(), torch.nn.Linear(16, 2))
optimizer = torch.optim.Adam(policy.parameters(), lr=0.04, betas=(0.7, 0.99))
schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimizer, EPISODES)

with backdraft.Simulation(Path(__file__).with_name("puff.toml")) as simulation:
    print(f"miss before: {mean_miss(simulation, policy):.4f}")
    for _ in range(EPISODES):
        optimizer.zero_grad()
        torch.autograd.backward(miss(simulation, policy, math.tau * float(torch.rand(()))) ** 2)
        optimizer.step()
        schedule.step()
    print(f"miss after: {mean_miss(simulation, policy):.4f}")
