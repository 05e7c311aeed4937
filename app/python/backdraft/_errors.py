"""The package's exceptions."""


class Error(RuntimeError):
    """A failure of Backdraft's."""

    __module__ = "backdraft"


class InputError(Error, ValueError):
    """A scene or an array that cannot be used. An open simulation stays usable."""

    __module__ = "backdraft"


class BlownUpError(Error, FloatingPointError):
    """A flow, or its derivative, that grew without bound. The simulation stays usable."""

    __module__ = "backdraft"
