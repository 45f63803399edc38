"""The errors that a user can cause."""


class InputError(ValueError):
    """A graph, parameter or option that cannot be used. The message names the cause."""


class RefusedError(InputError):
    """A graph that the protocol does not take."""


class ModelError(Exception):
    """Raised inside a node program at the call that breaks the model."""


class ProgramError(ValueError):
    """A node program broke the model or crashed. The message gives its file and line."""
