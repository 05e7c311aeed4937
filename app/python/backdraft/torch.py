"""The solver as an operation of PyTorch's autograd."""

import functools
import weakref
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import torch
from numpy.typing import ArrayLike, NDArray

from ._pipe import Arrays
from ._simulation import Simulation, given, overflowed

__all__ = ["simulate"]


def simulate(sim: Simulation, *, start: int = 0, steps: int | None = None, **inputs: torch.Tensor | ArrayLike | None) -> dict[str, torch.Tensor]:
    """`Simulation.forward` for tensors. Autograd keeps the history for as long as it keeps the graph.

    Inputs that are not tensors are constants. The results have the first tensor's device, and are float32
    unless an input is float64. There are no second derivatives.
    """
    tensors = {name: value for name, value in inputs.items() if isinstance(value, torch.Tensor)}
    constants = given({name: value for name, value in inputs.items() if name not in tensors})
    record = torch.is_grad_enabled() and any(tensor.requires_grad for tensor in tensors.values())
    last = _Simulate.apply(_Call(sim, start, steps, record, list(tensors)), constants, *tensors.values())  # type: ignore[no-untyped-call]
    return dict(zip(sim.shapes, last, strict=True))


@dataclass
class _Call:
    sim: Simulation
    start: int
    steps: int | None
    record: bool
    names: list[str]  # of the tensors


class _Context(Protocol):
    """What autograd carries from the forward pass to the backward one."""

    call: _Call
    saved_names: list[str]  # of the inputs, which are saved after the tape's ticket
    devices: list[torch.device]
    saved_tensors: tuple[torch.Tensor, ...]

    def save_for_backward(self, *tensors: torch.Tensor) -> None: ...
    def set_materialize_grads(self, value: bool) -> None: ...


def _arrays(names: list[str], tensors: tuple[torch.Tensor | None, ...]) -> dict[str, NDArray[np.generic]]:
    # NumPy has no bfloat16, so the narrow types are widened first.
    return {
        name: tensor.detach().to("cpu", torch.promote_types(tensor.dtype, torch.float32)).numpy()
        for name, tensor in zip(names, tensors, strict=True)
        if tensor is not None
    }


def _pull_back(call: _Call, tape: int, inputs: Arrays, by_last: Arrays) -> Arrays:
    tapes = call.sim._tapes
    if tapes.holds(tape):
        return tapes.backward(tape, by_last)
    # A hook such as save_on_cpu kept a copy of the ticket in its place, so the tape is recorded again.
    _, tape = tapes.forward(inputs, call.start, call.steps, record=True)
    try:
        return tapes.backward(tape, by_last)
    finally:
        tapes.release(tape)


class _Simulate(torch.autograd.Function):
    @staticmethod
    def forward(ctx: _Context, call: _Call, constants: Arrays, *tensors: torch.Tensor) -> tuple[torch.Tensor, ...]:
        tapes, inputs = call.sim._tapes, constants | given(_arrays(call.names, tensors))
        last, tape = tapes.forward(inputs, call.start, call.steps, call.record)
        if call.record:
            # Autograd drops its saved tensors after the backward pass, or with the graph. The tape goes with the first.
            ticket = np.array(tape)
            weakref.finalize(ticket, tapes.release, tape)
            ctx.save_for_backward(torch.from_numpy(ticket), *(torch.tensor(values) for values in inputs.values()))
        ctx.call, ctx.saved_names, ctx.devices = call, list(inputs), [tensor.device for tensor in tensors]
        ctx.set_materialize_grads(False)
        device = tensors[0].device if tensors else torch.device("cpu")
        dtype = functools.reduce(torch.promote_types, (tensor.dtype for tensor in tensors), torch.float32)
        return tuple(torch.from_numpy(last[name]).to(device, dtype) for name in call.sim.shapes)

    @staticmethod
    @torch.autograd.function.once_differentiable
    def backward(ctx: _Context, *by_outputs: torch.Tensor | None) -> tuple[torch.Tensor | None, ...]:
        call, saved = ctx.call, ctx.saved_tensors
        inputs, by_last = given(_arrays(ctx.saved_names, saved[1:])), _arrays(list(call.sim.shapes), by_outputs)
        if overflowed(by_last):
            slopes = {name: np.full_like(values, np.nan) for name, values in inputs.items()}
        else:
            slopes = _pull_back(call, int(saved[0]), inputs, given(by_last))
        return None, None, *(torch.from_numpy(slopes[name]).to(device) for name, device in zip(call.names, ctx.devices, strict=True))
