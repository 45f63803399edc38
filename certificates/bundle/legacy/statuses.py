"""How the status rules of formats 1 and 2 differ from today's."""

from ..catalogue import Catalogue
from ..evidence import CheckItem, Evidence, RunItem
from ..statuses import Assessment, Standing


class Standing2(Standing):
    @property
    def proof_kind(self) -> str:
        """A proof in part counted as a proof."""
        return "conditional" if self.given else "proved"

    def is_blamed_by(self, run: RunItem) -> bool:
        return any(check.status == "violated" for check in self.checks(run))


class Assessment2(Assessment):
    standing = Standing2

    def outcome_of(self, check: CheckItem) -> object:
        return check

    @property
    def summary(self) -> str:
        parts = super().summary.split("; ")
        if partly := sum(s.kind in ("proved", "conditional") for s in self.paper if s.omits):
            parts.insert(1, self.catalogue.words["partly"].format(partly))
        return "; ".join(parts)


class Standing1(Standing2):
    @property
    def support(self) -> tuple[str, str]:
        """A solver's claim could prove all of a statement, and no step of arithmetic was named."""
        proved = {claim.name: claim for claim in self.claims if claim.status == "proved"}
        if self.statement.whole in proved and proved[self.statement.whole].size is None:
            return "proved", self.proof_words
        kind, words = super().support
        if kind == "arithmetic":
            return "partial", self.words["kinds"]["partial"]
        return kind, words.partition("; ")[0]


class Assessment1(Assessment2):
    """It had no variants, no statements of the user's, and no kinds of check."""

    standing = Standing1

    def __init__(self, evidence: Evidence, catalogue: Catalogue) -> None:
        super().__init__(evidence, catalogue)
        self.own = []

    def of_the_paper(self) -> Evidence:
        return self.evidence

    @property
    def counts(self) -> dict[str, int]:
        """A statement with an erratum does not count by its repair too."""
        found = [each.as_printed or each.kind for each in self.paper]
        return {kind: found.count(kind) for kind in self.catalogue.words["kinds"]}
