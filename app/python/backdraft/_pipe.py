"""The program `backdraft pipe`, and the messages that go to and from it.

A message is a line of JSON, and then the float32 values of the arrays that it lists.
"""

import io
import json
import os
import shutil
import subprocess
import tempfile
import threading
import warnings
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypedDict, cast

import numpy as np
from numpy.typing import NDArray

from ._errors import BlownUpError, Error, InputError

Arrays = dict[str, NDArray[np.float32]]

PROTOCOL = 1
EXIT_BAD_INPUT = 2
SECONDS_TO_END = 2  # that the program gets to tidy up, before it is killed
ERRORS: dict[str, type[Error]] = {"input": InputError, "blown up": BlownUpError}


class Greeting(TypedDict):
    protocol: int
    cells: list[int]
    width: float
    steps: int
    dt: float
    viscosity: float
    renderer: str


class Listed(TypedDict):
    name: str
    shape: list[int]


class Header(TypedDict, total=False):
    do: str
    tape: int
    release: list[int]
    start: int
    steps: int
    error: str
    kind: str
    warnings: list[str]
    greeting: Greeting
    arrays: list[Listed]


def find_program() -> str:
    named = os.environ.get("BACKDRAFT")
    if found := shutil.which(os.path.expanduser(named or "backdraft")):
        return found
    if named:
        raise Error(f"BACKDRAFT is {named!r}, which is not a program that can be run")
    raise Error("the program backdraft is not on the PATH; install it, or set BACKDRAFT to its path")


def bytes_of(array: NDArray[np.float32]) -> memoryview:
    return array.reshape(-1).view(np.uint8).data


class Process:
    """The running program. It ends when its input does, so it cannot outlive Python."""

    def __init__(self, arguments: Sequence[str]) -> None:
        self.program = find_program()
        self.complaints = tempfile.TemporaryFile()  # noqa: SIM115 - end() closes it
        try:
            # In a session of its own, so that Ctrl+C between calls, as at a prompt, does not reach it.
            self.child = subprocess.Popen(
                [self.program, "pipe", *arguments],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self.complaints,
                start_new_session=True,
            )
        except OSError as error:
            self.complaints.close()
            raise Error(f"cannot start {self.program}: {error}") from error
        self.requests = cast(io.FileIO, self.child.stdin)
        self.replies = io.BufferedReader(cast(io.FileIO, self.child.stdout))

    def send(self, header: Header, arrays: Arrays) -> None:
        header["arrays"] = [{"name": name, "shape": list(array.shape)} for name, array in arrays.items()]
        for rest in [memoryview(json.dumps(header).encode() + b"\n"), *map(bytes_of, arrays.values())]:
            while rest:
                rest = rest[self.requests.write(rest) :]

    def receive(self) -> tuple[Header, Arrays]:
        line = self.replies.readline()
        if not line.endswith(b"\n"):
            raise EOFError
        if not line.startswith(b"{"):
            raise Error(f"{self.program} does not answer as Backdraft does: it said {line[:80]!r}")
        header: Header = json.loads(line)
        arrays = {entry["name"]: np.empty(entry["shape"], np.float32) for entry in header["arrays"]}
        for array in arrays.values():
            if self.replies.readinto(bytes_of(array)) < array.nbytes:
                raise EOFError
        return header, arrays

    def wait(self) -> int:
        self.requests.close()
        try:
            self.child.wait(SECONDS_TO_END)
        except subprocess.TimeoutExpired:
            pass
        finally:
            self.child.kill()
        return self.child.wait()

    def cause_of_death(self) -> Error:
        status = self.wait()
        self.complaints.seek(0)
        said = self.complaints.read().decode(errors="replace").strip()
        if 'no command "pipe"' in said:
            return Error(f"{self.program} is older than this package; install the two from the same release")
        if status == EXIT_BAD_INPUT and "backdraft: " in said:
            return InputError(said.partition("backdraft: ")[2])
        if status < 0:
            return Error(f"{self.program} was ended by signal {-status}, as happens when memory runs out. {said}".strip())
        return Error(f"{self.program} ended with status {status}: {said}")

    def end(self) -> None:
        self.wait()
        self.replies.close()
        self.complaints.close()


class Connection:
    """One request at a time to the program, from any thread."""

    def __init__(self, arguments: Sequence[str]) -> None:
        self.unwanted: list[int] = []  # tapes to release with the next request; finalizers add to it at any moment
        self._lock = threading.Lock()
        self._refusal = ""
        self._process = Process(arguments)
        self._end = weakref.finalize(self, self._process.end)
        _open.add(self)
        with self._ending_on_failure():
            header, self.initial = self._process.receive()
            self.greeting = header["greeting"]
            if self.greeting["protocol"] != PROTOCOL:
                raise Error(f"{self._process.program} and this package are from different releases; install the two from the same one")
            _warn(header)

    def ask(self, header: Header, arrays: Arrays) -> Arrays:
        with self._lock:
            if self._refusal:
                raise Error(self._refusal)
            with self._ending_on_failure():
                header["release"] = [self.unwanted.pop() for _ in range(len(self.unwanted))]
                self._process.send(header, arrays)
                reply, arrays = self._process.receive()
        _warn(reply)
        if "error" in reply:
            raise ERRORS.get(reply.get("kind", ""), Error)(reply["error"])
        return arrays

    @contextmanager
    def _ending_on_failure(self) -> Iterator[None]:
        """After half a message the two sides cannot agree again, so the program is ended."""
        try:
            yield
        except BaseException as error:
            if self._refusal:  # Another thread has closed it.
                raise Error(self._refusal) from None
            cause = self._process.cause_of_death() if isinstance(error, (EOFError, OSError)) else error
            self.close(f"the simulation was closed by {cause!r}; make a new one")
            if cause is error:
                raise
            raise cause from None

    def close(self, refusal: str = "the simulation is closed") -> None:
        self._refusal = self._refusal or refusal
        self._end()

    def disown(self) -> None:
        """Leaves the program to the parent of a fork. A copy of its input would keep it alive."""
        self._refusal = "a simulation cannot be used across a fork; make one in each process"
        self._lock = threading.Lock()
        self._end.detach()
        self._process.requests.close()


def _warn(header: Header) -> None:
    for warning in header.get("warnings", []):
        warnings.warn(f"backdraft: {warning}", RuntimeWarning, stacklevel=4)


def _disown_all() -> None:
    for connection in _open:
        connection.disown()


_open: weakref.WeakSet[Connection] = weakref.WeakSet()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_all)
