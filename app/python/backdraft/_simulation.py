"""A scene's flow as a function of arrays."""

from __future__ import annotations

import itertools
import operator
import os
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import Error, InputError
from ._pipe import Arrays, Connection


def as_float32(name: str, values: ArrayLike) -> NDArray[np.float32]:
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{name} is not an array: {error}") from error
    if not np.can_cast(array.dtype, np.float32, "same_kind"):
        raise InputError(f"{name} holds values of type {array.dtype}, and needs real numbers")
    try:
        with np.errstate(over="raise"):
            return np.asarray(array, np.float32, order="C")
    except FloatingPointError:
        raise InputError(f"{name} has a value too large for float32") from None


def given(arrays: Mapping[str, ArrayLike | None]) -> Arrays:
    return {name: as_float32(name, values) for name, values in arrays.items() if values is not None}


def overflowed(derivatives: Mapping[str, ArrayLike]) -> bool:
    """Whether a loss was scaled too far. A loss scaler then expects NaN and no error, and takes a smaller scale."""
    return not all(np.all(np.abs(values) <= np.finfo(np.float32).max) for values in derivatives.values())


class Tapes:
    """Forward passes and their histories, which the program keeps under numbers until they are released."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._numbers = itertools.count(1)
        self._held: dict[int, tuple[int, ...]] = {}  # each tape's shape of viscosity

    def forward(self, inputs: Arrays, start: int, steps: int | None, record: bool) -> tuple[Arrays, int]:
        """Returns the last state, and the tape's number, which is 0 if none is recorded."""
        start, all_steps = operator.index(start), self._connection.greeting["steps"]
        if steps is None and start > all_steps:
            raise InputError(f"start is {start}, past the scene's {all_steps} steps; say how many steps to take")
        steps = all_steps - start if steps is None else operator.index(steps)
        if max(abs(start), abs(steps)) >= 2**31:
            raise InputError(f"start is {start} and steps is {steps}, and both must be from 0 to {2**31 - 1}")
        tape = next(self._numbers) if record else 0
        last = self._connection.ask({"do": "forward", "tape": tape, "start": start, "steps": steps}, inputs)
        if record:
            self._held[tape] = np.shape(inputs.get("viscosity", 0))
        return last, tape

    def holds(self, tape: int) -> bool:
        return tape in self._held

    def backward(self, tape: int, by_last: Arrays) -> Arrays:
        slopes = self._connection.ask({"do": "backward", "tape": tape}, by_last)
        if "viscosity" in slopes:
            slopes["viscosity"] = slopes["viscosity"].reshape(self._held[tape])
        return slopes

    def release(self, tape: int) -> None:
        """Frees a tape with the next request. It sends nothing itself, so a finalizer may call it."""
        self._held.pop(tape, None)
        self._connection.unwanted.append(tape)


class Simulation:
    """A scene, held by one Backdraft process until `close`, the end of a `with` block, or Python's exit.

    Arrays have the layout and the units of the .npy outputs: `smoke` is [ny, nx], `u` is [ny, nx+1] and
    `v` is [ny+1, nx], with a first axis for z in 3D. Any real type goes in, and float32 comes out.

    Args:
        scene: A scene file, or the name of an example.
        overrides: Changes to the scene as `--set` takes them, such as "domain.cells=[64, 64]".
        device: A number from `backdraft devices`, or part of a name.

    Attributes:
        cells: The counts along x, y(, z).
        width: The box's side along x.
        steps: How many steps `forward` takes, unless it is told otherwise.
        dt: The time step.
        viscosity: The scene's own.
        shapes: The shape of each array of a state.
        renderer: The device's name.
    """

    def __init__(self, scene: str | os.PathLike[str], *overrides: str, device: int | str | None = None) -> None:
        flags = [f"--set={override}" for override in overrides] + ([] if device is None else [f"--device={device}"])
        self._connection = Connection([*flags, "--", os.fsdecode(scene)])
        self._tapes = Tapes(self._connection)
        self._waiting: list[int] = []  # the tapes of forward calls that no backward one has answered
        greeting = self._connection.greeting
        self.cells = tuple(greeting["cells"])
        self.width = float(greeting["width"])
        self.steps = greeting["steps"]
        self.dt = float(greeting["dt"])
        self.viscosity = float(greeting["viscosity"])
        self.shapes: dict[str, tuple[int, ...]] = {name: array.shape for name, array in self._connection.initial.items()}
        self.renderer = greeting["renderer"]

    @property
    def initial(self) -> Arrays:
        """A copy of the scene's own state at step 0."""
        return {name: array.copy() for name, array in self._connection.initial.items()}

    def places(self, name: str) -> tuple[NDArray[np.float64], ...]:
        """The x, y(, z) of each entry of "u", "v", "w" or "smoke", in world units."""
        if name not in self.shapes:
            raise InputError(f"there is no array {name!r}; choose from {', '.join(self.shapes)}")
        size = self.width / self.cells[0]
        along = [size * (np.arange(n + 1) if face == name else np.arange(n) + 0.5) for face, n in zip("uvw", self.cells, strict=False)]
        return tuple(reversed(np.meshgrid(*reversed(along), indexing="ij")))

    def forward(
        self,
        *,
        u: ArrayLike | None = None,
        v: ArrayLike | None = None,
        w: ArrayLike | None = None,
        smoke: ArrayLike | None = None,
        viscosity: ArrayLike | None = None,
        force_u: ArrayLike | None = None,
        force_v: ArrayLike | None = None,
        force_w: ArrayLike | None = None,
        start: int = 0,
        steps: int | None = None,
        record: bool = True,
    ) -> Arrays:
        """Runs the flow, and returns the last step's u, v(, w) and smoke. The scene supplies whatever is not given.

        Forces are accelerations beside the scene's winds, as face arrays with a first axis of steps. The run takes
        `steps` steps from the scene's step `start`, or by default all that remain. Its history is kept for `backward`,
        unless `record` is false.
        """
        state = {"u": u, "v": v, "w": w, "smoke": smoke}
        inputs = given({**state, "viscosity": viscosity, "force_u": force_u, "force_v": force_v, "force_w": force_w})
        last, tape = self._tapes.forward(inputs, start, steps, record)
        if record:
            self._waiting.append(tape)
        return last

    def backward(
        self,
        *,
        u: ArrayLike | None = None,
        v: ArrayLike | None = None,
        w: ArrayLike | None = None,
        smoke: ArrayLike | None = None,
        keep: bool = False,
    ) -> Arrays:
        """Takes a loss's derivative by the last state, and returns that by each entry of what `forward` was given.

        What is left out is zero. Each call answers the latest forward call that none has answered, so stretches
        of steps are gone through in reverse. With `keep`, the next call answers the same one again.
        """
        if not self._waiting:
            raise Error("no forward call is waiting for a backward one; to go back through one twice, first call backward(keep=True)")
        slopes = self._tapes.backward(self._waiting[-1], given({"u": u, "v": v, "w": w, "smoke": smoke}))
        if not keep:
            self._tapes.release(self._waiting.pop())
        return slopes

    def forget(self) -> None:
        """Frees the histories of all the forward calls that are waiting for a backward one."""
        while self._waiting:
            self._tapes.release(self._waiting.pop())
        self._connection.ask({}, {})

    def close(self) -> None:
        """Ends the process."""
        self._connection.close()

    def __enter__(self) -> Simulation:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
