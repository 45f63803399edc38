"""One pass over a log's records, shown to every checker."""

import gc
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from ..log.lines import LogError
from ..log.records import NewTokens, Output, Record, Round
from .checker import Checker, Observer, View
from .own import cause_of, guarded
from .run import Departure, Run, Violation

CALL = "@"
"""The note `@name` says that a call of the block `name` begins."""

_Hooks = list[tuple[Observer, Callable[..., None]]]
_REMEMBERED_SHAPES = 1024
_UNEXPECTED = "the log does not have the form that this check expects"


class Loop:
    """Calls only the hooks that are overridden, and for a round only those that read it.

    In a round, all views get `on_round`, then all checkers, and then the views get `after_round`,
    where the messages arrive. So a checker sees what a sender knew before it sent.

    `on_call` is told the name of each block that the log calls, and may `add` its checkers.
    """

    def __init__(self, run: Run, on_call: Callable[["Loop", str], None]) -> None:
        self.run = run
        self.checkers: list[Checker] = []
        self._on_call = on_call
        self._observers: list[Observer] = []
        self._by_shape: dict[tuple[tuple[str, str], ...], _Hooks] = {}

    def add(self, checkers: Sequence[Checker]) -> None:
        """Start checkers. They see all tokens, and the other records from the one at hand on."""
        run = self.run
        known = set(self._observers)
        self.checkers += checkers
        self._call(_hooks(checkers, "start"))
        views = list(run.views.values())
        self._observers = [*views, *self.checkers]
        self._every_round = _hooks(self._observers, "on_round") + _hooks(views, "after_round")
        self._on_tokens = _hooks(self._observers, "on_tokens")
        self._on_output = _hooks(self._observers, "on_output")
        self._by_shape.clear()
        if run.tokens:
            late = [each for each in self._on_tokens if each[0] not in known]
            self._call(late, NewTokens(0, tuple(run.tokens)))

    def play(self, records: Iterable[Record], progress: Callable[[int], None] | None) -> None:
        """Show every record."""
        run = self.run
        for run.records, record in enumerate(records, 1):
            if isinstance(record, Round):
                run.round = record.round
                sent = record.global_ or record.local or record.batches or record.global_tokens
                if (sent or record.dropped) and record.round > run.rounds:
                    run.rounds = record.round
                self._call(self._readers(record), record)
                if progress:
                    progress(record.round)
            elif isinstance(record, Output):
                run.round = record.round
                if record.round > run.rounds:  # to read the last mail and halt is no further round
                    run.rounds = record.round - 1
                self._call(self._on_output, record)
            elif isinstance(record, NewTokens):
                run.round = None
                self._call(self._on_tokens, record)
            elif record.status == "aborted":
                raise LogError(
                    f"the log gets no verdict, since its program crashed ({record.detail}); "
                    "'hybridsp inspect' shows the run up to there"
                )
            else:
                run.round = None
                self._call(_hooks(self._observers, "on_end"), record)
        for checker in self.checkers:
            if not checker.is_ours():
                with guarded(type(checker), "has a margin, a count or a witness of a wrong type"):
                    checker.result()

    def _readers(self, record: Round) -> _Hooks:
        """The hooks for a round. They depend only on its shape: the kinds and notes in it."""
        shape = tuple(record.groups)
        hooks = self._by_shape.get(shape)
        if hooks is None:
            for key, name in shape:
                if key == "notes" and name.startswith(CALL):
                    self._on_call(self, name.removeprefix(CALL))
            kinds = {name for group in shape for name in group}
            hooks = [
                (observer, hook)
                for observer, hook in self._every_round
                if observer.reads is None or not kinds.isdisjoint(observer.reads)
            ]
            if len(self._by_shape) < _REMEMBERED_SHAPES:
                self._by_shape[shape] = hooks
        return hooks

    def _call(self, hooks: _Hooks, *record: Record) -> None:
        for observer, hook in hooks:
            if not observer.hooks_stopped:
                try:
                    hook(*record)
                except MemoryError:
                    raise LogError("there is not enough memory to audit this log") from None
                except (KeyboardInterrupt, BrokenPipeError):  # a closed pipe says nothing of a log
                    raise
                except BaseException as error:  # a user's checker may even call sys.exit
                    now = self.run.round
                    if isinstance(error, Violation):
                        violation = Violation(str(error), error.nodes, error.round or now)
                        violation.kind = error.kind
                    else:  # the log has not passed, but has refuted nothing either
                        is_own = isinstance(observer, Checker) and not observer.is_ours()
                        what = "the checker itself crashes" if is_own else _UNEXPECTED
                        violation = Departure(f"{what} ({cause_of(error)})", (), now)
                    # After `fail`, a checker goes on to complete its margin. But after a departure
                    # or a failed `start`, which has no record, its state cannot be trusted.
                    if record and violation.kind is None and isinstance(observer, Checker):
                        observer.violation = observer.violation or violation
                    else:
                        observer.stop(violation)


def _hooks(observers: Sequence[Observer], name: str) -> _Hooks:
    """The observers that override a hook, each with its method."""
    noop = getattr(View, name)
    return [(each, getattr(each, name)) for each in observers if getattr(type(each), name) != noop]


@contextmanager
def rare_collections() -> Iterator[None]:
    """Records are many small tuples without cycles, so looking for cycles often only costs time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(1_000_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
