"""The solver as an operation of PyTorch's autograd."""

import functools
import weakref
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import torch
from numpy.typing import ArrayLike

from ._pipe import Arrays
from ._simulation import Simulation, given

__all__ = ["simulate"]


def simulate(sim: Simulation, *, start: int = 0, steps: int | None = None, **inputs: torch.Tensor | ArrayLike | None) -> dict[str, torch.Tensor]:
    """`Simulation.forward` for tensors. Autograd keeps the history for as long as it keeps the graph.

    Inputs that are not tensors are constants. The results have the first tensor's device, and are float32
    unless an input is float64. There are no second derivatives.
    """
    tensors = {name: value for name, value in inputs.items() if isinstance(value, torch.Tensor)}
    constants = given({name: value for name, value in inputs.items() if name not in tensors})
    record = torch.is_grad_enabled() and any(tensor.requires_grad for tensor in tensors.values())
    last = _Simulate.apply(_Call(sim, start, steps, record, list(tensors), constants), *tensors.values())  # type: ignore[no-untyped-call]
    return dict(zip(sim.shapes, last, strict=True))


@dataclass
class _Call:
    sim: Simulation
    start: int
    steps: int | None
    record: bool
    names: list[str]  # of the tensors
    constants: Arrays


class _Context(Protocol):
    """What autograd carries from the forward pass to the backward one."""

    call: _Call
    devices: list[torch.device]
    saved_tensors: tuple[torch.Tensor, ...]

    def save_for_backward(self, *tensors: torch.Tensor) -> None: ...
    def set_materialize_grads(self, value: bool) -> None: ...


def _arrays(names: list[str], tensors: tuple[torch.Tensor | None, ...]) -> Arrays:
    # NumPy has no bfloat16, so the narrow types are widened first.
    return given(
        {
            name: tensor.detach().to("cpu", torch.promote_types(tensor.dtype, torch.float32)).numpy()
            for name, tensor in zip(names, tensors, strict=True)
            if tensor is not None
        }
    )


class _Simulate(torch.autograd.Function):
    @staticmethod
    def forward(ctx: _Context, call: _Call, *tensors: torch.Tensor) -> tuple[torch.Tensor, ...]:
        tapes = call.sim._tapes
        last, tape = tapes.forward(call.constants | _arrays(call.names, tensors), call.start, call.steps, call.record)
        if call.record:
            # Autograd drops its saved tensors after the backward pass, or with the graph. The tape goes with this one.
            ticket = np.array(tape)
            weakref.finalize(ticket, tapes.release, tape)
            ctx.save_for_backward(torch.from_numpy(ticket))
        ctx.call, ctx.devices = call, [tensor.device for tensor in tensors]
        ctx.set_materialize_grads(False)
        device = tensors[0].device if tensors else torch.device("cpu")
        dtype = functools.reduce(torch.promote_types, (tensor.dtype for tensor in tensors), torch.float32)
        return tuple(torch.from_numpy(last[name]).to(device, dtype) for name in call.sim.shapes)

    @staticmethod
    @torch.autograd.function.once_differentiable
    def backward(ctx: _Context, *by_last: torch.Tensor | None) -> tuple[torch.Tensor | None, ...]:
        sim = ctx.call.sim
        (ticket,) = ctx.saved_tensors
        slopes = sim._tapes.backward(int(ticket), _arrays(list(sim.shapes), by_last))
        return None, *(torch.from_numpy(slopes[name]).to(device) for name, device in zip(ctx.call.names, ctx.devices, strict=True))
