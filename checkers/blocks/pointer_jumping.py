"""Prefix sums by pointer jumping (docs/reference/protocols/variants-trees.md)."""

from collections.abc import Iterator, Sequence
from itertools import chain, repeat
from operator import add, sub

from ..core.checker import View
from ..core.run import Run, Violation
from ..log.records import End, Message, Note, Round, Words
from .calls import Call, CallChecker, Transcript, joint_calls
from .comparison import Replay

KINDS = ("jump-link", "jump", "jump-back")
Cell = tuple[int, int]
"""A cell's node, and its key at that node."""
_NOWHERE = (0, 0)


class Jumping(Call):
    """One call: the lists that its cells form, their true prefix sums, and what was delivered."""

    def __init__(self, run: Run, round: int, length: int, notes: Sequence[Note]) -> None:
        super().__init__(run)
        self.start = round
        self.finish = round + 1 + (length - 1).bit_length()
        self.values = {(node, words[0]): words[3:] for node, _, words in notes}
        self.results: dict[Cell, Words] = {}
        """What the nodes claim to return."""
        self.lists = self._follow({(v, w[0]): (w[1], w[2]) for v, _, w in notes if w[1]}, length)
        self.prefix: dict[Cell, Words] = {}
        for cells in self.lists:
            total = (0,) * len(self.values[cells[0]])
            for cell in cells:
                total = self.prefix[cell] = tuple(map(add, total, self.values[cell]))
        self.doublings = self.delivered = 0
        self.due = self._jumps(0)
        """The `jump` messages of the first doubling that is not complete."""
        self.heard: set[Message] = set()
        self.replay = Replay(run, round, self._script())

    def _follow(self, after: dict[Cell, Cell], length: int) -> list[list[Cell]]:
        followers = set(after.values())
        if len(followers) == len(after) and followers <= self.values.keys():
            lists = [[cell] for cell in self.values if cell not in followers]
            for cells in lists:
                while cells[-1] in after:
                    cells.append(after[cells[-1]])
            if sum(map(len, lists)) == len(self.values) and all(
                len(cells) <= length and len({len(self.values[cell]) for cell in cells}) == 1
                for cells in lists
            ):
                return lists
        self.spoiled = f"the cells do not form lists of at most {length} cells of one width"
        self.fault = Violation(self.spoiled, (), self.start)
        return []

    def _spans(self, doublings: int) -> Iterator[tuple[Cell, Cell, Cell]]:
        """(behind, cell, ahead), 2^doublings places apart, for each cell with one so far ahead."""
        span = 2**doublings
        for cells in self.lists:
            yield from zip(chain(repeat(_NOWHERE, span), cells), cells, cells[span:], strict=False)

    def _jumps(self, doublings: int) -> list[Message]:
        """The `jump` messages that the reference sends after this many doublings."""
        prefix = self.prefix
        return [
            (cell[0], target, "jump", (key, *behind, *map(sub, prefix[cell], prefix[behind])))
            if behind[0]
            else (cell[0], target, "jump", (key, *behind, *prefix[cell]))
            for behind, cell, (target, key) in self._spans(doublings)
        ]

    def _script(self) -> Iterator[list[Message]]:
        """All that the reference sends in each round of the call."""
        yield [(u, v, "jump-link", (b, a)) for _, (u, a), (v, b) in self._spans(0)]
        for done in range(self.finish - self.start - 1):
            backs = [(v, u, "jump-back", (a, *to)) for (u, a), (v, _), to in self._spans(done) if u]
            jumps = self.due if done == self.doublings else self._jumps(done)  # saves the work
            yield [*jumps, *backs]

    def compare(self, round: int, sent: Sequence[Message]) -> None:
        """Hold the call's messages up to this round to the reference's."""
        if not (self.dropped or self.fault):
            self.fault = self.replay.follow(round, sent)

    def hear(self, jumps: Sequence[Message]) -> None:
        """Count the doublings that are complete, in whichever rounds their messages come."""
        self.heard.update(jumps)
        while self.due and self.heard.issuperset(self.due):
            self.heard.difference_update(self.due)
            self.delivered += len(self.due)
            self.doublings += 1
            self.due = self._jumps(self.doublings)


class Jumpings(View):
    """Every call. A round can hold the results of one and the cells of the next."""

    def start(self) -> None:
        self.calls: list[Jumping] = []

    def on_round(self, record: Round) -> None:
        run, calls = self.run, self.calls
        cells = record.notes_of("jump-cell")
        for node, _, words in record.notes_of("jump-sums"):
            calls[-1].results[node, words[0]] = words[1:]
        if run.built_in:
            lengths = [(2 * run.n - 2,)] if cells else []
        else:
            lengths = joint_calls(self, record, "pointer_jumping", "jump_pointers")
        calls += [Jumping(run, record.round, length, cells) for (length,) in lengths]
        if calls and len(calls[-1].results) < len(calls[-1].values):
            calls[-1].watch(record)
            calls[-1].hear(record.global_of("jump"))

    def on_end(self, end: End) -> None:
        if self.calls and len(self.calls[-1].results) < len(self.calls[-1].values):
            self.calls[-1].end_with(end)


def _cell(run: Run, cell: Cell) -> str:
    return f"cell {cell[1]} of {run.name(cell[0])}"


class JumpChecker(CallChecker):
    """A check of each call."""

    def start(self) -> None:
        self.calls = self.view(Jumpings).calls


class Doubling(JumpChecker):
    """In doubling i, each cell is sent the pointer 2^i cells back and the sums that it lacks.

    They come from the cell 2^(i−1) back, in whichever round. A case is such a message.
    """

    name = "jump-doubling"
    statement = "Variant: after i jumps, pointers span 2^i cells and sums cover the last 2^i"

    def on_end(self, end: End) -> None:
        for call in filter(self.sound, self.calls):
            self.count(call.delivered)
            if missing := set(call.due) - call.heard:
                sender, target, _, words = min(missing)
                self.blame(
                    f"pointer jumping begins, and in doubling {call.doublings + 1} "
                    f"{self.run.name(sender)} never sends {_cell(self.run, (target, words[0]))} "
                    f"the pointer {list(words[1:3])} with the sums {list(words[3:])}",
                    sender,
                    target,
                    round=call.start,
                )


class PrefixSums(JumpChecker):
    """Each cell ends with the sums of the values from the head of its list up to itself.

    `jump-doubling` shows that messages brought them. A case is a cell in a call.
    """

    name = "prefix-sums"
    statement = "Variant: pointer jumping gives every cell its prefix sums"

    def on_end(self, end: End) -> None:
        for call in filter(self.sound, self.calls):
            self.count(len(call.prefix))
            for cell, true in call.prefix.items():
                if (found := call.results.get(cell)) is None:
                    self.cannot_tell(f"{_cell(self.run, cell)} notes no result", cell[0])
                elif found != true:
                    text = f"{_cell(self.run, cell)} ends with {list(found)}, not {list(true)}"
                    self.blame(f"pointer jumping begins, and {text}", cell[0], round=call.start)


class PointerJumping(JumpChecker, Transcript):
    """A call has one round of links and ⌈log₂ length⌉ of jumps, each with exactly its messages.

    So a cell sends and receives at most two in a round. All results are noted in the round after
    those. A case is a message.
    """

    name = "pointer-jumping"
    statement = "Transcript: pointer jumping sends the reference's messages in its rounds"

    def on_round(self, record: Round) -> None:
        sent = [message for kind in KINDS for message in record.global_of(kind)]
        if len(self.calls) > 1:
            self.calls[-2].compare(self.calls[-1].start - 1, ())
        if self.calls:
            self.calls[-1].compare(record.round, sent)
        elif sent:
            self.fail(f"{self.run.name(sent[0][0])} jumps outside any call", sent[0][0])
        if noted := record.notes_of("jump-sums"):
            call = next(call for call in reversed(self.calls) if call.start < record.round)
            if record.round != call.finish:
                call.blame(noted[0][0], f"should note sums in round {call.finish}", record.round)

    def on_end(self, end: End) -> None:
        if self.calls:
            self.calls[-1].compare(end.round - 1, ())
        for call in self.calls:
            self.count(call.replay.cases)
            unmatched = call.values.keys() ^ call.results.keys()
            if unmatched and not call.spoiled:
                call.blame(min(unmatched)[0], "does not note one result for each cell", call.finish)
        self.report(call.fault for call in self.calls)


CHECKERS = (Doubling, PrefixSums, PointerJumping)
