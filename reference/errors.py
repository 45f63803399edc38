"""The errors that a user can cause, and which line of their code to point at.

Such code may raise anything, as ``sys.exit`` and ``pytest.fail`` do. Only Ctrl-C is let through.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from traceback import FrameSummary, TracebackException, extract_tb
from typing import Any

_HERE = Path(__file__).parent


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


def guarded(doing: str, function: Callable[..., Any], *arguments: object) -> Any:
    """Call a user's function. If it fails, raise an ``InputError`` that says what and where."""
    try:
        return function(*arguments)
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        frames = [f for f in extract_tb(error.__traceback__) if "importlib" not in f.filename]
        imports = [frame for frame in frames if frame.name == "<module>"]
        if isinstance(error, InputError) and not imports:
            raise  # a refusal on purpose
        line = imports[0] if imports else own_line(frames)
        place = "" if Path(line.filename).parent == _HERE else f"{line.filename}:{line.lineno}: "
        raise InputError(f"{doing}: {place}{cause_of(error)}") from error


def own_line(frames: Sequence[FrameSummary]) -> FrameSummary:
    """The innermost line of the user's own code, or else of the built-in protocol.

    ``frames`` lead from the scheduler or the program inwards.
    """
    users = [frame for frame in frames if not Path(frame.filename).is_relative_to(_HERE)]
    if users:  # The first is in the program's file. Later ones may be in libraries that it calls.
        return next(f for f in reversed(users) if f.filename == users[0].filename)
    return next((f for f in reversed(frames) if Path(f.filename).parent != _HERE), frames[-1])


def blamed_frame(error: BaseException) -> FrameSummary:
    if isinstance(error, ModelError) and error.frame:
        return error.frame
    return own_line(extract_tb(error.__traceback__))


def cause_of(error: BaseException) -> str:
    text = str(TracebackException.from_exception(error))  # even if its __str__ raises
    return text if isinstance(error, ModelError) else f"{type(error).__name__}: {text}".strip(": ")
