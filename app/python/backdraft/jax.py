"""The solver as a function that JAX can differentiate in reverse, and use under jit, scan and vmap."""

import functools
import importlib.util
import threading
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

import jax
import jax.numpy as jnp
import numpy as np
from jax.typing import ArrayLike
from numpy.typing import NDArray

from ._pipe import Arrays
from ._simulation import Simulation, given, overflowed

__all__ = ["simulate"]

_Fields = dict[str, jax.Array]
_Residuals = tuple[jax.Array, _Fields, jax.Array]  # the start, the inputs, and their tape's number

# JAX never says that it has dropped a pullback, so only the newest tapes are kept. Any other is recorded again from its inputs.
_MOST_TAPES = 64
_kept: weakref.WeakKeyDictionary[Simulation, list[int]] = weakref.WeakKeyDictionary()
_lock = threading.Lock()


def simulate(sim: Simulation, *, start: ArrayLike = 0, steps: int | None = None, **inputs: ArrayLike | None) -> dict[str, jax.Array]:
    """`Simulation.forward` for JAX's arrays. `start` may be traced, as in a scan over stretches, and `steps` may not.

    The results are float32. There is no forward mode, and there are no second derivatives.
    """
    arrays = {name: jnp.asarray(value) for name, value in inputs.items() if value is not None}
    floats = {name: array.astype(jnp.promote_types(array.dtype, jnp.float32)) for name, array in arrays.items()}
    return _simulate(_Call(sim, steps), jnp.asarray(start), floats)


@dataclass(frozen=True)
class _Call:
    """The work on the host."""

    sim: Simulation
    steps: int | None

    def forward(self, start: jax.Array, inputs: _Fields, record: bool) -> tuple[Arrays, NDArray[np.int32]]:
        last, tape = self.sim._tapes.forward(given(inputs), start.item(), self.steps, record)
        if record:
            with _lock:
                kept = _kept.setdefault(self.sim, [])
                kept.append(tape)
                if len(kept) > _MOST_TAPES:
                    self.sim._tapes.release(kept.pop(0))
        return last, np.array(tape, np.int32)

    def backward(self, start: jax.Array, inputs: _Fields, number: jax.Array, by_last: _Fields) -> Arrays:
        tapes, tape = self.sim._tapes, int(number)
        with _lock:
            if is_kept := tape in _kept[self.sim]:
                _kept[self.sim].remove(tape)
        if overflowed(by_last):
            if is_kept:
                tapes.release(tape)
            return {name: np.full(values.shape, np.nan, np.float32) for name, values in inputs.items()}
        if not is_kept:
            _, tape = tapes.forward(given(inputs), start.item(), self.steps, record=True)
        try:
            # JAX fills in zeros for the outputs that a loss does not use, and carrying those would cost time.
            return tapes.backward(tape, {name: by for name, by in given(by_last).items() if by.any()})
        finally:
            tapes.release(tape)


def _on_host(work: Callable[..., object], shapes: object, *arguments: object) -> object:
    """Outside a trace, the work is called directly, so that its errors keep their types."""
    if not any(isinstance(leaf, jax.core.Tracer) for leaf in jax.tree.leaves(arguments)):
        return jax.tree.map(jnp.asarray, work(*arguments))
    if jax.default_backend() != "cpu" or importlib.util.find_spec("jax.experimental.buffer_callback") is None:
        return jax.pure_callback(work, shapes, *arguments, vmap_method="sequential")

    # pure_callback has a large argument copied by one of JAX's threads. With one processor, the only one is running the callback.
    def in_place(_context: object, outputs: object, *buffers: object) -> None:
        results = work(*jax.tree.map(np.asarray, buffers))
        jax.tree.map(lambda output, result: np.copyto(np.asarray(output), result), outputs, results)

    buffer_callback = importlib.import_module("jax.experimental.buffer_callback").buffer_callback
    return buffer_callback(in_place, shapes, vmap_method="sequential")(*arguments)


def _float32(shapes: dict[str, tuple[int, ...]]) -> dict[str, jax.ShapeDtypeStruct]:
    return {name: jax.ShapeDtypeStruct(shape, jnp.float32) for name, shape in shapes.items()}


def _run(call: _Call, start: jax.Array, inputs: _Fields, record: bool) -> tuple[_Fields, jax.Array]:
    shapes = _float32(call.sim.shapes), jax.ShapeDtypeStruct((), jnp.int32)
    return cast(tuple[_Fields, jax.Array], _on_host(functools.partial(call.forward, record=record), shapes, start, inputs))


@functools.partial(jax.custom_vjp, nondiff_argnums=(0,))
def _simulate(call: _Call, start: jax.Array, inputs: _Fields) -> _Fields:
    return _run(call, start, inputs, record=False)[0]


def _record(call: _Call, start: jax.Array, inputs: _Fields) -> tuple[_Fields, _Residuals]:
    last, tape = _run(call, start, inputs, record=True)
    return last, (start, inputs, tape)


def _pull_back(call: _Call, residuals: _Residuals, by_last: _Fields) -> tuple[None, _Fields]:
    _, inputs, _ = residuals
    slopes = cast(_Fields, _on_host(call.backward, _float32({name: array.shape for name, array in inputs.items()}), *residuals, by_last))
    return None, {name: slope.astype(inputs[name].dtype) for name, slope in slopes.items()}


_simulate.defvjp(_record, _pull_back)
