"""Where the rounds of a run go ("Steps" in the log format)."""

import re
from collections import Counter

from ..log.records import End, Round
from .checker import View

OTHER_STEPS = "other steps"
_MOST_STEPS = 40
_UNLABELLED = "run"
_ACTIVITIES = {
    ("batches", "learn"): "flood",
    **{("global", kind): "routing" for kind in ("route", "route-end")},
    **{("global", kind): "multicast" for kind in ("join", "join-end", "cast", "cast-end")},
    **{("global", kind): "multicast" for kind in ("cast-in", "cast-in-end")},
}
_OPENED_BY = {"@butterfly": "routing", "@multicast": "multicast", "contribute": ""}
"""The notes with which an activity begins, even if its first rounds have no message."""
_BARRIER = {("global", "up"), ("global", "down"), ("global", "result")}
"""An aggregation's results are sent in the first round of its barrier."""


class Steps(View):
    """`rounds` by the name of the step. They add up to the rounds of the run.

    A step is named after the latest `step` note, without a final number, so that all phases are
    one. Its floods, routings and barriers are told apart by their kinds, as in "phase: barriers".
    """

    def start(self) -> None:
        self.rounds: Counter[str] = Counter()
        self.label = _UNLABELLED
        """With its final number, as in "phase 3"."""
        self._caller: str | None = None
        """The label under which the latest dissemination began."""
        self._counted = 0
        self._while_idle = ""
        """The activity of a round without messages: that which has begun, and has not ended."""

    def on_round(self, record: Round) -> None:
        self._count_to(record.round - 1, self._while_idle)
        if record.notes_of("@dissemination"):
            self._caller = self.label
        elif self._caller and self.label == "flooding" and record.notes_of("contribute"):
            self.label = self._caller  # flooding is the dissemination's last step, and is over
        for _, _, values in record.notes_of("step"):
            if len(values) == 1 and isinstance(values[0], str):
                self.label = values[0][:80]
                opens_with_flood = self.run.built_in and self.label.startswith("phase ")
                self._while_idle = "flood" if opens_with_flood else ""
        for note, activity in _OPENED_BY.items():
            if record.notes_of(note):
                self._while_idle = activity
        sent = {group for group in record.groups if group[0] != "notes"}
        if work := sent - _BARRIER:
            self._while_idle = max(_ACTIVITIES.get(group, "") for group in work)
            self._count_to(record.round, self._while_idle)
        elif sent:
            self._count_to(record.round, "barriers")
            # A barrier ends the activity, unless its `down` has the word that asks for a new pass.
            if any(not words for *_, words in record.global_of("down")[:1]):
                self._while_idle = ""

    def on_end(self, end: End) -> None:
        self._count_to(self.run.rounds, self._while_idle)

    def add(self, name: str, first: int, last: int) -> None:
        """These rounds belong to this step. The report extends this, to draw them."""
        self.rounds[name] += last - first + 1

    def _count_to(self, last: int, activity: str) -> None:
        if last > self._counted:
            label = re.sub(r"\s+\d+$", "", self.label)
            name = f"{label}: {activity}" if activity else label
            if name not in self.rounds and len(self.rounds) >= _MOST_STEPS:
                name = OTHER_STEPS
            self.add(name, self._counted + 1, last)
            self._counted = last
