"""Keep a program's kinds and notes apart from those of the blocks that it calls.

If they shared a name, a block would take the program's mail, and its checks would misread the log.
"""

import inspect
import traceback
from dataclasses import dataclass, field

from .errors import ModelError

_SHARED = {("note", "step"), ("note", "marked")}
"""These only label the report, so either side may write them."""

_BARRIER = [("note", "contribute")]
_ROUTING = [*_BARRIER, ("note", "packet"), *(("kind", k) for k in ("route", "route-end", "result"))]
_CASTS = [("kind", k + end) for k in ("join", "cast-in", "cast") for end in ("", "-end")]
_RESERVED = {
    "@convergecast": _BARRIER,
    "@butterfly": _ROUTING,
    "@multicast": [*_ROUTING, *_CASTS, ("note", "member"), ("note", "multicast")],
    "@multi_aggregation": [("note", "responsible"), ("note", "learned")],
}
"""By the note of a call, the names that its checks read even if this run has no use for them."""


@dataclass
class Names:
    """What one side, the program or its blocks, has used in a run."""

    sent: set[str] = field(default_factory=set)
    taken: set[str] = field(default_factory=set)
    notes: set[str] = field(default_factory=set)
    first_use: dict[tuple[str, str], traceback.FrameSummary] = field(default_factory=dict)

    def claim(self, noun: str, name: str, own: "Names", blocks: "Names") -> None:
        """Record a use by this side, which is ``own`` or ``blocks``. Raise if both use the name."""
        key = noun, name
        if key not in self.first_use and key not in _SHARED:
            self.first_use[key] = caller()
            if key in own.first_use and key in blocks.first_use:
                text = f"the {noun} {name!r} belongs to a block that this protocol calls"
                raise ModelError(f"{text}; rename yours", own.first_use[key])
            if self is blocks:
                for reserved in _RESERVED.get(name, ()):
                    self.claim(*reserved, own, blocks)


def caller() -> traceback.FrameSummary:
    """The line that called the node."""
    return next(
        traceback.FrameSummary(frame.f_code.co_filename, line, "", lookup_line=False)
        for frame, line in traceback.walk_stack(inspect.currentframe())
        if frame.f_globals.get("__name__") not in (__name__, f"{__package__}.node")
    )
