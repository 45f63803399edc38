"""A lemma is never blamed for a user's slip or for a bug that leaves it true."""

import io

import pytest

from hybridsp.checkers import audit
from hybridsp.harness import run
from hybridsp.reference import ProgramError, blocks, protocol
from hybridsp.reference.blocks import dissemination, skeleton
from tests.checkers.doctor import Doctored
from tests.faults.catalog import patched_log, real_log, rewrite
from tests.variants.catalog import as_version_1


def violated(result):
    return {check.name: check for check in result.checks if check.status == "violated"}


def audited(change, name, graph, **options):
    return audit(io.BytesIO(patched_log(change, name, graph, **options)))


def late_packets(node):
    fly = yield from blocks.build_butterfly(node)
    if node.id == 3:
        yield node.sleep(node.round + 2)
    yield from blocks.aggregate(node, fly, [(1, 0, 100 - node.id), (5, node.id, 1)])


def mixed_operations(node):
    yield from blocks.aggregate_and_broadcast(node, ("sum" if node.id % 2 else "max", node.id))


def mixed_radii(node):
    yield from blocks.disseminate(node, [("t", node.id)], radius=7 if node.id == 1 else 0)


@pytest.mark.parametrize(
    ("program", "witness"),
    [
        (late_packets, "node 3 joins a call after the others"),
        (mixed_operations, "node 2 asks for other operations"),
        (mixed_radii, "do not call `disseminate` with the same parameters"),
    ],
)
def test_a_misused_block_violates_a_transcript_check_that_names_the_slip(program, witness):
    result = run(program, "path:8", isolation="off").audit
    assert result.departs_only
    assert any(witness in check.witness for check in violated(result).values())


@pytest.mark.parametrize("name", ["contribute", "packet", "multicast"])
def test_a_note_that_the_checks_read_is_refused_though_no_block_wrote_it(name):
    def program(node):
        yield from blocks.set_up_trees(node, (yield from blocks.build_butterfly(node)), [1])
        node.note(name, 1, 2)

    with pytest.raises(ProgramError, match=rf"test_misuse.py:\d+.*the note '{name}' belongs"):
        run(program, "path:4", isolation="off")


def test_aggregations_without_their_barriers_are_not_taken_for_one():
    log = Doctored.load(as_version_1(real_log("exact-sssp", "grid:2x4")))
    for kind in ("up", "down"):
        log.remove("global", kind)
    log.remove("notes", "contribute")
    assert log.audit().departs_only


def test_a_search_that_ends_early_leaves_the_tokens_their_provenance():
    def stop_early(patch):
        rewrite(patch, skeleton._bellman_ford, "start + m", "start + 2")

    options = {"parameters": {"h": 15, "x": 1, "lambda": "paper"}}
    found = violated(audited(stop_early, "exact-apsp", "path:16", **options))
    assert "local-search" in found
    assert "token-provenance" not in found


@pytest.mark.parametrize(
    ("check", "old", "new"),
    [
        ("seeding", "reach / n / x", "reach / n / x / 99"),
        ("multiplication", "doublings=", "doublings=0 * "),
    ],
)
def test_a_broken_lower_bound_shows_in_the_margin(check, old, new):
    def change(patch):
        rewrite(patch, dissemination.make_plan, old, new)

    result = audited(change, "token-dissemination", "path:64", parameters={"k": 4})
    assert violated(result)[check].margin < 0


@pytest.mark.parametrize(
    ("name", "parameters", "named"),
    [
        ("bellman-ford", {"model": "local"}, "own model, congest"),
        ("baswana-sen", {"model": "hybrid"}, "own model, congest"),
        ("skeleton-spanner", {"model": "hybrid"}, "own model, node-capacitated-clique"),
        ("exact-apsp", {"x": 1}, "x = 1 marks every node"),
    ],
)
def test_a_wider_model_or_a_denser_sample_is_named(name, parameters, named):
    assert not run(name, "path:6").audit.accepted
    assert named in "; ".join(run(name, "path:6", parameters=parameters).audit.accepted)


@pytest.mark.parametrize(("marked", "verdict"), [([], "unlucky"), (range(1, 9), "violated")])
def test_a_stall_is_unlucky_only_if_a_premise_failed(marked, verdict):
    @protocol(marks=True)
    def stalls(node):
        yield from blocks.explore(node, blocks.draw_mark(node, 0.5), 2)
        yield node.wait()

    result = run(stalls, "path:8", marked=marked, isolation="off")
    assert result.verdict == result.checks["completion"].status == verdict
