"""Bad luck excuses no bug, a run blames the paper only if it may, and --strict leaves no gap."""

import io
import json
import math

import pytest

from hybridsp.checkers import Checker, Premise, audit
from hybridsp.harness import assert_holds, certify, run, verify
from hybridsp.reference import Parameter, Problem, protocol
from hybridsp.reference.blocks import disseminate, draw_mark, explore, follow_paths
from tests.checkers.doctor import Doctored
from tests.faults.catalog import all_faults
from tests.variants.catalog import all_variants


def relax(node, rounds):
    best = 0 if node.input.source else math.inf
    for _ in range(rounds):
        if best < math.inf:
            node.broadcast("guess", best)
        yield
        for neighbour, (length,) in node.receive("guess"):
            best = min(best, length + node.edges[neighbour])
    return best


@protocol(problem="sssp", parameters=[Parameter("hops", int, default=3)])
def stops_early(node):
    yield from explore(node, draw_mark(node, 0.01), 1)
    return (yield from relax(node, node.parameters["hops"]))


@protocol(problem="sssp", round_bound=lambda setting: 2)
def too_slow(node):
    yield from explore(node, draw_mark(node, 0.01), 1)
    return (yield from relax(node, node.n))


@protocol(problem="sssp")
def stalls(node):
    yield from explore(node, draw_mark(node, 0.01), 1)
    yield node.wait()


class Heads(Premise):
    name = "heads"
    statement = "Lemma 1: node 1 throws heads"

    def on_end(self, end):
        self.count()
        if self.run.draws(1, 1, "toss")[0] >= 0.5:
            self.fail("node 1 throws tails")


def gambler(is_buggy):
    @protocol(problem="sssp", checkers=[Heads])
    def program(node):
        best = yield from relax(node, node.n)
        is_wrong = node.id == 1 and (is_buggy or not node.coin(0.5, "toss"))
        return best + is_wrong

    return program


def first_unlucky_seed():
    honest = gambler(is_buggy=False)
    return next(s for s in range(30) if run(honest, "path:3", seed=s).verdict != "holds")


@pytest.mark.parametrize("program", [stops_early, too_slow, stalls])
def test_what_is_wrong_with_every_seed_is_violated(program):
    result = run(program, "path:8")
    assert result.verdict == "violated"
    check = result.checks["high-probability"]
    assert (check.cases, "each of 20 seeds" in check.witness) == (20, True)


def test_a_parameter_that_was_set_promises_nothing_unless_it_is_the_default():
    assert run(stops_early, "path:8", parameters={"hops": 2}).verdict == "unlucky"
    assert run(stops_early, "path:8", parameters={"hops": 3}).verdict == "violated"
    assert run(stops_early, "path:8", parameters={"gamma": 9}).verdict == "violated"


def test_real_bad_luck_stays_unlucky_and_names_a_right_seed():
    honest = gambler(is_buggy=False)
    result = run(honest, "path:3", seed=first_unlucky_seed())
    assert result.verdict == "unlucky"
    assert run(honest, "path:3", seed=result.to_json()["right_with_seed"]).verdict == "holds"


def test_a_further_seed_without_an_excuse_is_the_witness():
    result = run(gambler(is_buggy=True), "path:3", seed=first_unlucky_seed())
    assert result.verdict == "violated"
    assert "no luck excuses distances" in result.checks["high-probability"].witness


def test_a_bundle_keeps_the_violation_that_further_seeds_found(tmp_path):
    certify(tmp_path / "bundle", protocols=[stops_early], jobs=1)
    manifest = json.loads((tmp_path / "bundle" / "manifest.json").read_text())
    assert manifest["verdict"] == "violated"
    assert "high-probability" in json.dumps(manifest)
    assert verify(tmp_path / "bundle").verdict != "rejected"


@protocol(problem="multi-source", stretch=3, marks=True)
def via_skeleton(node):
    around = yield from explore(node, draw_mark(node, 0.5), 1)
    edges = yield from disseminate(node, around.skeleton_edges())
    own = [("path", node.id, w, d) for w, d in around.to_marked.items() if node.input.source]
    links = yield from disseminate(node, node.tokens(own[:1]))
    far = follow_paths(node, around.to_marked, edges)
    return [(s, min(around.near.get(s, math.inf), d + far[w - 1])) for _, s, w, d in links]


def test_the_premise_covers_paths_between_marked_nodes():
    result = run(via_skeleton, "path:4", sources=[2], marked=[1, 3])
    assert result.checks["skeleton-premise"].status == result.verdict == "unlucky"


def test_risky_parameters_are_a_caveat_even_if_this_seed_holds():
    results = [
        run("approx-apsp", "path:16", seed=seed, parameters={"x": 3, "h": 6}) for seed in range(6)
    ]
    lucky = [result for result in results if result.verdict == "holds"]
    assert lucky
    assert all("the chance of failure only by 12.6" in str(r.audit.accepted) for r in lucky)
    assert not run("approx-apsp", "path:16").audit.accepted


def test_the_printed_algorithm_blames_only_the_statement_that_fails_first():
    result = run("exact-sssp", "path:4", as_printed=True)
    assert result.to_json()["blamed"] == ["Lemma 5.2"]
    assert result.audit.blame == "This run shows false as printed: Lemma 5.2."


def test_runs_outside_the_model_and_users_protocols_blame_nothing():
    starved = run("token-dissemination", "star:30", parameters={"gamma": 1})
    assert (starved.verdict, starved.audit.blamed) == ("violated", ())
    assert run(stops_early, "path:8").to_json()["blamed"] == []
    assert run("bellman-ford", "path:4").audit.blame is None


def test_a_departing_run_has_leads_but_blames_nothing():
    audits = (audit(io.BytesIO(f.faulty())) for f in all_faults() if f.protocol == "bellman-ford")
    departing = [
        each
        for each in audits
        if {"lemma", "transcript"} <= {c.kind for c in each.checks if c.status == "violated"}
    ]
    assert departing
    assert all(not each.blamed and "a lead for debugging" in each.blame for each in departing)


def test_a_check_cannot_tell_when_a_correct_step_replaces_another():
    [variant] = [each for each in all_variants() if each.name == "search-by-labels"]
    result = audit(io.BytesIO(variant.log()))
    [check] = [check for check in result.checks if check.name == "local-search"]
    assert (check.status, result.departs_only) == ("vacuous", True)
    assert "It cannot tell" in check.witness


class Silent(Checker):
    name = "silent"
    statement = "Theorem 1: each node outputs n"

    def on_output(self, output):
        pass


class NotesOnly(Checker):
    name = "notes-only"
    statement = "Theorem 1: each node outputs n"

    def on_end(self, end):
        self.count()


class Size(Checker):
    name = "size"
    statement = "Theorem 1: each node outputs n"

    def on_output(self, output):
        self.count()
        if output.value != self.run.n:
            self.fail("a wrong size")


def size(node):
    yield
    return node.n


def exact(node):
    return (yield from relax(node, node.n))


@pytest.mark.parametrize("check", [Silent, NotesOnly])
def test_outputs_that_no_check_read_are_a_caveat_that_fails_strict(check):
    result = run(protocol(problem=Problem("counting", check))(size), "path:3")
    assert_holds(result)
    assert any("no check read them" in caveat for caveat in result.audit.accepted)
    with pytest.raises(AssertionError, match="no check read them"):
        assert_holds(result, strict=True, trust_declaration=True)


@pytest.mark.parametrize(
    ("declared", "options", "gap", "is_of_declaration"),
    [
        ({"problem": None}, {}, "declares none", False),
        ({}, {"parameters": {"gamma": 999}}, "γ = 999", False),
        ({}, {"parameters": {"words": 60}}, "words = 60", False),
        ({}, {"isolation": "off"}, "share no state", False),
        ({"stretch": 9}, {}, "stretch = 9", True),
        ({"defaults": lambda setting: {"hint": 1}}, {}, "from hint", True),
    ],
)
def test_strict_fails_on_each_gap(declared, options, gap, is_of_declaration):
    result = run(protocol(**{"problem": "sssp"} | declared)(exact), "path:3", **options)
    assert result.verdict == "holds"
    with pytest.raises(AssertionError, match=gap):
        assert_holds(result, strict=True)
    assert (result.audit.strictly(trust_declaration=True).verdict == "holds") == is_of_declaration


def test_strict_passes_own_kinds_of_message_and_an_own_problem_that_is_checked():
    assert_holds(run(protocol(problem="sssp")(exact), "path:3"), strict=True)
    assert_holds(run(protocol(problem=Problem("counting", Size))(size), "path:3"), strict=True)
    assert_holds(run("exact-apsp", "path:12"), strict=True)


def test_a_dist_of_another_shape_is_told_that_the_kind_is_reserved():
    def program(node):
        node.broadcast("dist", 1)
        yield

    assert "`dist` is reserved" in run(program, "path:2").checks["provenance"].witness


def test_replaying_the_reference_clears_the_paper_of_an_altered_output(tmp_path, cli):
    run("bellman-ford", "path:4", log=tmp_path / "run.jsonl")
    altered = Doctored.load(tmp_path / "run.jsonl")
    altered.outputs[2]["value"] += 1
    log = altered.write(tmp_path / "altered.jsonl")
    done = cli("check", log, "--json", "--protocol", "bellman-ford", "--isolation", "all")
    assert (done.status, json.loads(done.out)["blamed"]) == (1, [])
