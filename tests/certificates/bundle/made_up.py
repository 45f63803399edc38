"""Seeded evidence and sweep rows that reach every status rule, table and law of formats 1 and 2.

tests/data/bundle-v2-output.txt has what those formats make of them, so nothing here may change.
"""

import random
from itertools import product

from msgspec.structs import replace

from hybridsp.certificates.bundle import evidence as e
from hybridsp.certificates.bundle.recipes import Recipe
from hybridsp.certificates.estimates import Estimate
from hybridsp.certificates.rows import Job, Measured, Row

PROTOCOLS = (
    *("bellman-ford", "exact-sssp", "multi-source", "token-dissemination", "exact-apsp"),
    *("approx-apsp", "eps-apsp", "bcc-sssp", "baswana-sen", "skeleton-spanner", "recursive-sssp"),
    *("routing-apsp", "oracle-sssp", "tree-sssp", "mine"),
)
STATEMENTS = (
    *("Lemma 3.1", "Lemma 4.3", "Lemma 5.1", "Lemma 5.2", "Lemma 5.3", "Lemma 5.4", "Lemma 5.13"),
    *("Lemma 5.14", "Lemma A.2", "Theorem 2.2", "Theorem 2.4", "Theorem 2.6", "Theorem 5.5"),
)
CAVEATS = ("not checked: x_1 & n^2", "a caveat", "long " * 500)
CLAIMS = (  # name, statement, size, unit
    ("splitting", "Lemma 5.1", 8, "nodes"),
    ("splitting-step", "Lemma 5.1", None, None),
    ("skeleton-distances", "Lemma 4.3", 1, "nodes"),
    ("union-bound", "Lemma A.2", None, None),
    ("phase-count", "Lemma 5.4", None, None),
    ("failure-bounds", "Lemma 3.1", 10, "powers of 2"),
    ("termination-as-printed", "Lemma 5.3", 3, "nodes"),
    ("recursion-as-printed", "Lemma 5.4", 5, "nodes"),
)
_STARS = tuple(
    (v - (v - 1) % 80, v, 1) if (v - 1) % 80 else (v - 80, v, 20000) for v in range(2, 881)
)
_SPANNER = Recipe("skeleton-spanner", settings={"h": "1", "k": "2"}, as_printed=True)
_PHASES = Recipe("exact-sssp", as_printed=True)
EXHIBITS = {
    "phase-invariant": replace(_PHASES, edges=((1, 2, 1), (2, 3, 1), (3, 4, 1))),
    "printed-halving": replace(_PHASES, edges=((1, 2, 1), (2, 3, 1), (3, 4, 1), (4, 5, 1))),
    "printed-invariant": replace(_PHASES, edges=((1, 2, 1), (1, 3, 3), (2, 3, 1))),
    "skeleton-stretch": replace(_SPANNER, edges=((1, 2, 1),), marked=(1, 2)),
    "centres": replace(
        _SPANNER, edges=_STARS, settings={"eta": "1000", "h": "2", "k": "10", "x": "1"}
    ),
}


class _Dice(random.Random):
    """Only `random` gives the same numbers in every version of Python."""

    def pick(self, *options):
        return options[int(self.random() * len(options))]

    def some(self, options, share=0.3):
        return tuple(each for each in options if self.random() < share)

    def rarely(self, usual, *rare):
        return self.pick(*rare) if self.random() < self.trouble else usual


def evidence(version, seed):
    dice = _Dice(seed)
    dice.trouble = dice.pick(0, 0.05, 0.6)
    runs = [_run(dice, version, f"run-{i}") for i in range(dice.pick(0, 3, 25))]
    for check, recipe in dice.some(EXHIBITS.items(), 0.5):
        status = dice.rarely("violated", "holds")
        checks = (e.CheckItem(check, status, 1, (), "Node 2 has d_h = 3.", (2,)),)
        changes = {"recipe": recipe, "as_printed": True, "checks": checks}
        runs.append(replace(_run(dice, version, check), **changes))
    claims = [_claim(dice, *each) for each in dice.some(CLAIMS, 0.6)]
    if version > 1:
        for size in dice.some((None, 1234), 0.5):
            claims.append(_claim(dice, f"own-{size}".lower(), "Lemma 3.1", size, None, own=True))
    return e.Evidence(
        dice.pick("full", "quick", "excerpt", "own"),
        {"hybridsp": f"0.{version}.0", "python": "3.12"},
        tuple(runs),
        tuple(claims),
        tuple(_search(dice, version, protocol) for protocol in dice.some(PROTOCOLS, 0.15)),
        tuple(_sweep(dice, version, name, runs) for name in dice.some(("paper-a", "own-1"), 0.6)),
        {},
        tuple(_theorem(dice, name) for name in dice.some("abcdefgh", 0.5) if version > 1),
    )


def _caveats(dice, version):
    return dice.some(CAVEATS, 0.05) if version > 1 else ()


def _check(dice, version, name):
    status = dice.rarely(dice.pick("holds", "holds", "holds", "vacuous", "unlucky"), "violated")
    check = e.CheckItem(name, status, dice.pick(1, 1500), dice.some(STATEMENTS, 0.15), "A 50% gap.")
    if version == 1:
        return check
    check = replace(check, kind=dice.pick("lemma", "lemma", "answer", "model", "transcript"))
    if name in ("round-bound", "own"):
        statement = dice.pick("Lemma 2: it halts", "Declared: it is quick", "It is right")
        return replace(check, own=True, statement=statement, covers=check.covers[:1])
    return replace(check, statement=dice.pick(None, None, "The distances are exact"))


def _run(dice, version, name):
    protocol = dice.pick(*PROTOCOLS)
    graph = dice.pick("path:4", "grid:2x9", "a_file")
    names = dice.some(("first", "second", "third", "own", "round-bound"), 0.6)
    return e.RunItem(
        name=name,
        compressed=True,
        command=f"hybridsp run {protocol} {graph}",
        recipe=dice.pick(None, *[Recipe(protocol, graph)] * 3),
        protocol=protocol,
        graph=graph,
        n=dice.pick(4, 1200),
        max_weight=dice.pick(1, 8),
        gamma=dice.pick(11, 12),
        seed=0,
        as_printed=dice.random() < 0.1,
        rounds=dice.pick(7, 3001),
        exercised=dice.pick(None, False, True),
        checks=tuple(_check(dice, version, each) for each in names),
        accepted=_caveats(dice, version),
        round_bound=dice.pick(None, 3000) if version > 1 else None,
    )


def _claim(dice, name, statement, size, unit, own=False):
    expected = "refuted" if name.endswith("as-printed") else "proved"
    status = dice.rarely(expected, "undecided", "refuted")
    words = ("It takes Õ(√n) rounds.", "All n ≥ 1.")
    command = f"hybridsp prove {name}"
    return e.ClaimItem(
        name, command, (statement,), *words, size, unit, status, expected, "n = 3", own=own
    )


def _search(dice, version, protocol):
    return e.SearchItem(
        protocol=protocol,
        command="hybridsp exhaust",
        up_to=dice.pick(3, 5),
        verdict=dice.rarely("holds", "violated", "undecided"),
        scope="All graphs with n ≤ 3.",
        runs=1234,
        unlucky=dice.pick(0, 2),
        covers=dice.some(STATEMENTS),
        finding="on one edge",
        accepted=_caveats(dice, version),
    )


def _sweep(dice, version, name, runs):
    fits = tuple(
        e.FitItem(
            protocol=protocol,
            series=f"{protocol} on path",
            smallest=dice.pick(4, 2048),
            largest=2048,
            runs=6,
            unlucky=dice.pick(0, 1),
            violated=dice.rarely(0, 1, 2),
            variable=dice.pick("n", "h·n^(1/k)"),
            paper_exponent=dice.pick(None, 0.5),
            raw=dice.pick(None, Estimate(-0.001), Estimate(0.5, -0.25, 1.0)),
            logs=1,
            adjusted=dice.pick(None, Estimate(0.25)),
            crossover=dice.pick("", "Observed: a crossover near n = 10^5.7."),
        )
        for protocol in ("bellman-ford", *dice.some(PROTOCOLS[1:], 0.1))
    )
    sweep = e.SweepItem(name, "hybridsp sweep", 6, dice.pick(0, 6), fits, dice.some([0]))
    if version == 1:
        return sweep
    again = [*runs[:2], *(replace(run, checks=_recounted(run.checks)) for run in runs[:4])]
    own = {f"logs/{i}": replace(run, name=name) for i, run in enumerate(dice.some(again, 0.7))}
    bounds = dice.some([e.BoundItem("mine", 6, 2048, 1, 1.000001)], 0.5)
    return replace(sweep, accepted=dice.some(CAVEATS, 0.2), bounds=bounds, own=own)


def _recounted(checks):
    return tuple(replace(check, cases=2) for check in checks)


def _theorem(dice, name):
    premises = (
        e.PremiseItem("paths of h hops meet marks", check="marks"),
        e.PremiseItem("no message is dropped", check="capacity"),
        e.PremiseItem("an earlier theorem", theorem=dice.pick(*"abc")),
    )
    return e.TheoremItem(
        name=name,
        says="It is so for all n.",
        status=dice.rarely("proved", "unchecked", "undecided"),
        statements=dice.some(STATEMENTS, 0.1),
        variant=dice.pick(None, None, "tree-sssp", "diameter"),
        premises=dice.some(premises),
        omits=dice.some(("the count of rounds.", "the bits")),
    )


def rows(seed):
    dice = _Dice(seed)
    dice.trouble = dice.pick(0, 0, 0.3)
    sizes = dice.pick((8,), (8, 9), (8, 16), (4, 16, 64), (32, 64, 128, 256, 512))
    values = dice.pick([{}], [{}], [{"k": k} for k in "149"], [{"alpha": a} for a in "25"])
    made = []
    for protocol in ("bellman-ford", *dice.some(PROTOCOLS[1:], 0.2)):
        is_baseline = protocol == "bellman-ford"
        growth, factor = (1, 1) if is_baseline else (dice.pick(0.2, 0.9, 1.3), dice.pick(1, 40))
        problem = dice.pick("sssp", "multi-source", "apsp", "diameter", "tokens", None)
        power = dice.pick(0, 0.5, 1)
        for settings, n, run in product([{}] if is_baseline else values, sizes, range(2)):
            verdict = dice.rarely("holds", "violated", "unlucky")
            rounds = int(factor * n**growth * (1 + dice.random() / 2))
            variable = dice.rarely(n**power * int(settings.get("k", 1)), None)
            figures = (rounds, None, None, variable, 0, 0, 0, 0, None, 9, None, None, None)
            measured = Measured(n, n - 1, problem, verdict, [], *figures)
            made.append(Row(1, Job(protocol, "path", n, run, settings), measured))
    return made
