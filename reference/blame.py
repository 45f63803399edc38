"""Which line of a program to point at, and what to say of its failure."""

import traceback
from collections.abc import Sequence
from pathlib import Path
from traceback import FrameSummary

from .errors import ModelError
from .names import ClashError

_HERE = Path(__file__).parent


def own_line(frames: Sequence[FrameSummary]) -> FrameSummary:
    """The innermost line of the user's own code, or else of the built-in protocol.

    ``frames`` lead from the scheduler or the program inwards.
    """
    users = [frame for frame in frames if not Path(frame.filename).is_relative_to(_HERE)]
    if users:  # The first is in the program's file. Later ones may be in libraries that it calls.
        return next(f for f in reversed(users) if f.filename == users[0].filename)
    return next((f for f in reversed(frames) if Path(f.filename).parent != _HERE), frames[-1])


def blamed_frame(error: BaseException) -> FrameSummary:
    if isinstance(error, ClashError):
        return error.frame
    return own_line(traceback.extract_tb(error.__traceback__))


def cause_of(error: BaseException) -> str:
    return str(error) if isinstance(error, ModelError) else f"{type(error).__name__}: {error}"
