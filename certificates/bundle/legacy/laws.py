"""The laws by which formats 1 and 2 fit a sweep's rows."""

from functools import partial

from hybridsp.checkers.protocols.suite import Law

_law = partial(Law, "", "")  # no bundle has a law's source or its bound in words
LAWS = {
    "bellman-ford": _law(1, 0),
    "exact-sssp": _law(1 / 2, 2, "SPD", lambda f: f["spd"]),
    "multi-source": _law(1 / 2, 2, "kh", lambda f: f["k"] * f["h"], ("k", "h")),
    "token-dissemination": _law(1 / 2, 1, "k", lambda f: f["k"], ("k",)),
    "exact-apsp": _law(2 / 3, 1),
    "approx-apsp": _law(1 / 2, 1),
    "eps-apsp": _law(1 / 2, 1),
    "bcc-sssp": _law(1 / 3, None),
    "baswana-sen": _law(0, 0),
    "skeleton-spanner": _law(1, 3, "h·n^(1/k)", lambda f: f["h"] * f["n"] ** (1 / f["k"])),
    "recursive-sssp": _law(3, None, "α", lambda f: f["alpha"], ("alpha",)),
    "routing-apsp": _law(1 / 2, 1),
    "oracle-sssp": _law(1 / 3, 1),
    "tree-sssp": _law(0, 1),
}
