"""The user's own checks and claims, as the caller names them. No bundle or log can name code."""

from collections.abc import Iterable, Sequence
from typing import Any, Protocol, runtime_checkable

from hybridsp.checkers import Checker
from hybridsp.checkers.arguments import as_list
from hybridsp.checkers.log.records import Header

from ..claims import Claim

Checkers = dict[str, type[Checker]]


@runtime_checkable
class Declaration(Protocol):
    """What ``@protocol`` makes, as far as a bundle needs it."""

    @property
    def name(self) -> str: ...
    @property
    def checkers(self) -> Sequence[Any]: ...
    @property
    def claims(self) -> Sequence[Any]: ...


class Own:
    """The checkers and claims that the caller gave, with those that its protocols declare."""

    def __init__(
        self, checkers: Iterable[type[Checker] | Declaration] = (), claims: Iterable[Claim] = ()
    ) -> None:
        given, claims = as_list(checkers), as_list(claims)
        self._protocols = [each for each in given if isinstance(each, Declaration)]
        self._loose = _by_name(each for each in given if not isinstance(each, Declaration))
        declared = [_by_name(protocol.checkers) for protocol in self._protocols]
        self.checkers = {name: c for some in (*declared, self._loose) for name, c in some.items()}
        self.claims: dict[str, Claim] = {}
        for claim in (*claims, *(each for protocol in self._protocols for each in protocol.claims)):
            if not isinstance(claim, Claim):
                raise ValueError(f"{claim!r} is not a claim; make one with @claim")
            if self.claims.setdefault(claim.name, claim) is not claim:
                raise ValueError(f"two different claims are named {claim.name}")

    def for_protocol(self, name: str) -> Checkers:
        """Those that it declares, and those that were named one by one."""
        return self._of(name) | self._loose

    def named(self, header: Header, names: Iterable[str]) -> Checkers:
        """The checkers of these names, as far as given. The log's own protocol comes first."""
        known = self.checkers | self._of(header.protocol)
        return {name: known[name] for name in names if name in known}

    def _of(self, name: str) -> Checkers:
        return _by_name(c for p in self._protocols if p.name == name for c in p.checkers)


def stand_in(name: str) -> type[Checker]:
    """A check whose result is never used. It keeps the audit from missing the real one."""
    hook = {"on_output": lambda self, output: self.count()}
    return type("Absent", (Checker,), {"name": name, "statement": "absent", **hook})


def _by_name(checkers: Iterable[Any]) -> Checkers:
    found: Checkers = {}
    for each in checkers:
        if not (isinstance(each, type) and issubclass(each, Checker) and hasattr(each, "name")):
            raise ValueError(f"{each!r} is neither a Checker class with a name nor a protocol")
        if found.setdefault(each.name, each) is not each:
            raise ValueError(f"two different checkers are named {each.name}")
    return found
