"""Decide each claim of a manifest again."""

from dataclasses import dataclass

from msgspec.structs import replace

from ..claims import Claim, reading
from ..claims.claim import Query
from ..claims.runner import decide
from ..claims.solvers import SolverName
from . import formulas, items
from .catalogue import Catalogue
from .evidence import ClaimItem
from .folder import Folder
from .manifest import Rejected
from .notes import Notes
from .own import Own


@dataclass
class ClaimReview:
    folder: Folder
    catalogue: Catalogue
    own: Own
    notes: Notes
    solver: SolverName
    timeout: float

    def review(self, stored: ClaimItem) -> set[str]:
        """Return the claim's files, or raise `Rejected`."""
        claim = (self.own.claims if stored.own else self.catalogue.claims).get(stored.name)
        if not (claim or stored.own):
            raise Rejected("there is no such claim")
        if stored.own and stored.name in self.catalogue.claims:
            raise Rejected("it has the name of a built-in claim")
        files = self._rebuild(claim, stored) if claim else self._solve_stored(stored)
        if stored.own:
            self._check_words(stored)
        self.notes.checked["formulas"] += len(files)
        self.notes.checked["claims"] += 1
        return files

    def _check_words(self, stored: ClaimItem) -> None:
        """The formulas that the documents show, and their caveats, must follow from the files."""
        texts = [self.folder.read(path).decode(errors="replace") for path in stored.own_files]
        caveats = reading.caveats(stored.name, texts, self.solver, only_certain=True)
        if self.catalogue.version < 3:  # it shows neither
            self.notes.accepted += [(caveat, self.notes.item) for caveat in caveats]
            return
        words = zip(stored.roles, map(reading.in_words, texts), strict=True)
        if stored.formulas != reading.excerpt(list(words)):
            raise Rejected("the formulas that it shows are not those of its SMT-LIB files")
        self.notes.caveats(stored.accepted, caveats)

    def _rebuild(self, claim: Claim, stored: ClaimItem) -> set[str]:
        """The formulas come from the claim's code. The stored files must be the same bytes."""
        largest = 0
        if claim.sizes:
            largest = claim.sizes.default if stored.own else claim.sizes.most
        if (stored.size is None) != (claim.sizes is None) or (stored.size or 0) > largest:
            raise Rejected(f"it cannot have the size {stored.size}")
        try:
            files = items.formulas(claim, stored.size, stored.own)
        except ValueError as error:
            raise Rejected(str(error)) from None
        for path, content in files.items():
            found = self.folder.read(path)
            is_same = found == content
            if stored.own and self.catalogue.version < 3:  # no comment gave a variable's name then
                is_same = formulas.harmless(found).split() == formulas.harmless(content).split()
            if not is_same:
                raise Rejected(f"{path} is not the formula of this claim")
        result = decide(claim, stored.size, self.solver, self.timeout)
        fresh = items.claim_item(claim, result, stored.own)
        if stored.own:  # `_check_words` compares these
            fresh = replace(fresh, formulas=stored.formulas, accepted=stored.accepted)
        if fresh.status == "undecided" and result.reason and stored.status != "undecided":
            if not any(query.answer == "unknown" for query in result.queries):
                raise Rejected(f"it is not {stored.status}: {result.reason}")
            self.notes.undecided.append(f"claim {stored.name}: {result.reason}")
            fresh = replace(fresh, status=stored.status)
        elif (stored.status, fresh.status) == ("undecided", fresh.expected):
            fresh = replace(fresh, status="undecided")  # certify ran out of time
        if stored.status == fresh.status == "refuted":
            # Solvers find different counterexamples, so the stored one is confirmed instead.
            computed = result.status == "refuted" and result.queries[-1].file is None
            words = result.counterexample if computed else self._counterexample(claim, stored)
            fresh = replace(fresh, counterexample=words, query=stored.query, model=stored.model)
        self.notes.compare(stored.name, stored, fresh)
        return set(files)

    def _counterexample(self, claim: Claim, stored: ClaimItem) -> str | None:
        if stored.own:
            self.notes.trusted.append(f"own claim {stored.name}: which counterexample refutes it")
            return stored.counterexample
        answer, words = formulas.confirm(claim, stored, self.solver, self.timeout)
        if answer == "unsat":
            raise Rejected("its stored model is no counterexample")
        if answer == "unknown":
            self.notes.undecided.append(f"claim {stored.name}: no answer for its stored model")
        return words or stored.counterexample

    def _solve_stored(self, stored: ClaimItem) -> set[str]:
        """Without an own claim's code, only its stored formulas can be solved."""
        texts = [formulas.harmless(self.folder.read(path)) for path in stored.own_files]
        queries = [Query("stored", *each) for each in zip(stored.roles, texts, strict=True)]
        claim = Claim(stored.name, "", "", "", lambda _: queries)
        try:
            result = decide(claim, None, self.solver, self.timeout)
        except Exception as error:  # each solver raises its own type for a text it cannot parse
            cause = f"{str(error).strip():.200}"
            raise Rejected(f"{self.solver} cannot read a formula: {cause}") from None
        status = result.status
        if any(query.answer == "unknown" for query in result.queries):
            self.notes.undecided.append(f"own claim {stored.name}: no answer from the solver")
        elif status != stored.status and (stored.status, status) != ("undecided", stored.expected):
            raise Rejected(f"it is given as {stored.status}, but its formulas make it {status}")
        self.notes.trusted.append(
            f"own claim {stored.name}, for {', '.join(stored.covers)}: that its formulas, which "
            "were solved again, say what its words say (see --claim)"
        )
        return set(stored.own_files)
