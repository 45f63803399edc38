"""The errors that a user can cause."""

from traceback import FrameSummary


class InputError(ValueError):
    """A graph, parameter or option that cannot be used. The message names the cause."""


class RefusedError(InputError):
    """A graph that the protocol does not take."""


class ModelError(Exception):
    """Raised at the call that breaks the model. ``frame`` is another line to blame."""

    def __init__(self, text: str, frame: FrameSummary | None = None) -> None:
        super().__init__(text)
        self.frame = frame


class ProgramError(ValueError):
    """A node program broke the model or crashed. The message gives its file and line."""
