"""What each kind of check may be blamed for, and how luck is weighed in a user's protocol."""

import inspect
import textwrap

import pytest

from hybridsp.checkers import Checker
from hybridsp.harness import run
from hybridsp.reference import ProgramError, blocks, protocol
from hybridsp.reference.model import default_gamma, log_n
from tests.checkers.doctor import Doctored, check_named
from tests.checkers.handmade import flooded
from tests.faults.butterfly import every_primitive
from tests.faults.catalog import real_log


class Own(Checker):
    name = "own"
    statement = "Mine: something"


def test_a_departure_blames_no_lemma_and_never_holds():
    log = Doctored.load(real_log("exact-sssp", "path:6"))
    for _, entry in log.entries("global", "down"):
        entry[2] = "back"
    result = log.audit()
    assert (result.verdict, result.departs_only) == ("violated", True)
    assert "cannot tell" in check_named(result, "aggregation").witness
    assert check_named(result, "distances").status == "holds"


@pytest.mark.parametrize("calls", ["c", "w", "cw", "wc", "cwcw", "cww"])
def test_count_and_within_share_a_case(calls):
    class Both(Own):
        def on_output(self, output):
            for call in calls:
                self.count() if call == "c" else self.within(0, 1)

    cases = check_named(flooded("sssp").audit(checkers=[Both]), "own").cases
    assert cases == 5 * max(calls.count("c"), calls.count("w"))


def test_the_example_beside_the_interface_is_true():
    text = inspect.getdoc(Checker)
    names = {"Checker": Checker}
    exec(textwrap.dedent(text[text.index("    class Quiet") : text.index("Suppose")]), names)

    def noisy(node):
        for total in (5, 9, 11):
            for _ in range(node.id, total + 1, node.n):
                node.send_global(node.id, "noise")
            yield

    check = run(noisy, "path:8", checkers=[names["Quiet"]]).checks["quiet"]
    assert (check.status, check.cases, check.margin) == ("violated", 3, -3)
    assert f'"{check.witness}"' in text


def test_margins_and_figures_describe_the_whole_violated_run():
    class Small(Own):
        def on_output(self, output):
            if not self.within(output.value or 0, 0):
                self.fail("too large", output.node)

    log = flooded("sssp")
    log.outputs[2]["value"] *= 3
    log.outputs[5]["value"] *= 50
    result = log.audit(checkers=[Small])
    own = check_named(result, "own")
    assert (result.figures["stretch"], own.margin, own.nodes) == (50, -500, (2,))
    log.outputs[4]["value"] = None
    assert log.audit().figures["stretch"] == float("inf")
    assert log.audit().to_json()["stretch"] is None


@pytest.mark.parametrize(
    ("failed", "wrong", "verdict"),
    [(0, 0, "holds"), (0, 1, "violated"), (1, 0, "holds"), (1, 1, "unlucky")],
)
def test_a_failed_premise_makes_a_wrong_answer_unlucky_and_nothing_else(failed, wrong, verdict):
    class Sample(Own):
        excuses = True

        def start(self):
            self.excused("nobody is marked" * failed)

    log = flooded("sssp")
    log.outputs[5]["value"] += wrong
    assert log.audit(checkers=[Sample]).verdict == verdict


@pytest.mark.parametrize("n", [1, 2, 5, 64, 700])
def test_accepted_names_a_limit_just_above_its_default(n):
    def accepted(**limits):
        return run("bellman-ford", f"path:{n}", parameters={"model": "hybrid"} | limits).audit

    assert ["own model, congest" in caveat for caveat in accepted().accepted] == [True]
    assert "γ" in accepted(gamma=default_gamma(n) + 1).figures["accepted"]
    assert "message size" in accepted(words=7).figures["accepted"]


@pytest.mark.parametrize(("n", "gamma"), [(2, 6), (91, 43), (1024, 55)])
def test_the_default_gamma_keeps_to_its_formula(n, gamma):
    from scipy.stats import binom

    load = next(r for r in range(99) if binom.sf(r, n * log_n(n), 1 / n) <= 1e-12 / n)
    assert default_gamma(n) == max(4 * log_n(n) + 2, load + log_n(n) + 1) == gamma


def test_blocks_bring_their_checks_and_no_others():
    def only_a_barrier(node):
        node.send_global(1, "result", 1)
        node.send_global(1, "random", 1)
        yield from blocks.barrier(node)

    checks = run(only_a_barrier, "path:5").checks
    assert (checks["aggregation"].status, "routes" in checks) == ("holds", False)
    result = run(every_primitive, "grid:3x3")
    names = ("aggregation", "routes", "shared-randomness", "multicast", "multi-aggregation")
    assert {result.verdict, *(result.checks[name].status for name in names)} == {"holds"}


@pytest.mark.parametrize("n", [1, 2, 7, 16])
def test_a_crowded_aggregation_takes_several_passes(n):
    def crowded(node):
        fly = yield from blocks.build_butterfly(node)
        node.random.random()
        yield from blocks.build_butterfly(node)
        packets = [(1, (key * node.id) % 41, node.n - node.id) for key in range(30)]
        return sorted((yield from blocks.aggregate(node, fly, packets)).items())

    result = run(crowded, f"path:{n}")
    least = {(key * v) % 41: (n - v,) for v in range(1, n + 1) for key in range(30)}
    assert (result.verdict, result.outputs[1]) == ("holds", sorted(least.items()))
    assert result.rounds > 30 / (3 * log_n(n))


@pytest.mark.parametrize("block_first", [False, True])
@pytest.mark.parametrize("use", ["send", "receive", "note"])
def test_a_name_that_a_block_uses_is_an_error_at_the_users_line(use, block_first):
    @protocol()
    def clash(node):
        if block_first:
            yield from blocks.aggregate_and_broadcast(node, ("sum", 1))
        use == "send" and node.send_global(1, "up", 100)
        use == "receive" and node.receive("up")
        use == "note" and node.note("contribute", 1)
        yield
        yield from blocks.aggregate_and_broadcast(node, ("sum", 1))

    line = inspect.getsourcelines(clash.program)[1] + 4 + ["send", "receive", "note"].index(use)
    with pytest.raises(ProgramError, match=rf"test_kinds.py:{line}: .* belongs to a block"):
        run(clash, "path:8")


def test_a_checker_may_use_the_words_kind_and_stopped_for_itself():
    class Older(Own):
        kind = "dist"

        def start(self):
            self.stopped = {1}

        def on_output(self, output):
            self.fail("seen")

    check = check_named(flooded("sssp").audit(checkers=[Older]), "own")
    assert (check.kind, check.status) == ("lemma", "violated")
