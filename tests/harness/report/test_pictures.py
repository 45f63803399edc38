"""What the pictures are made of: messages, witnesses, skeletons, spanners and trees."""

import shutil
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest

from hybridsp.checkers import Checker, Premise, read_log
from hybridsp.harness import run
from hybridsp.harness.report import mail
from hybridsp.reference import protocol
from hybridsp.reference.blocks import explore
from tests.checkers.doctor import Doctored
from tests.harness.report.logs import Page, handmade, ping

RELEASED = Path(__file__).parents[2] / "data" / "logs-v1"


@pytest.fixture
def log(tmp_path):
    return tmp_path / "run.jsonl"


def pairs(*edges):
    return {frozenset(edge) for edge in edges}


def test_a_round_has_each_copy_token_and_drop(log):
    record = {
        "round": 1,
        "local": [[2, 0, "hello", [5, 6]]],
        "batches": [[1, 2, "flood", [0, 1]]],
        "global_tokens": [[1, 3, "seed", 1]],
        "dropped": {"global": [[3, 1, "late", []]]},
    }
    made = handmade(3, [record])
    made.records.insert(1, {"type": "tokens", "new": [["a;b", [1]], ["a;b", [2]]]})
    page = Page(made.write(log))
    assert page.messages(page.rounds[1]) == {
        ("local", "hello", False, "2 1 5,6"),
        ("local", "hello", False, "2 3 5,6"),
        ("local", "flood", False, "1 2 2 tokens: a?b(1) a?b(2)"),
        ("global", "seed", False, "1 3 a?b(2)"),
        ("global", "late", True, "3 1"),
    }


@pytest.mark.parametrize(
    ("room", "content"), [(9000, "90 tokens"), (10**6, "90 tokens: t(1000000)")]
)
def test_tokens_are_counted_before_any_message_is_left_out(room, content, log, monkeypatch):
    monkeypatch.setattr(mail, "BYTES", room)
    batches = [[v, 0, "flood", list(range(90))] for v in range(1, 6)]
    made = handmade(5, [{"round": r, "batches": batches} for r in range(1, 21)])
    made.records.insert(1, {"type": "tokens", "new": [["t", [10**6 + i]] for i in range(90)]})
    page = Page(made.write(log))
    assert [is_whole for _, is_whole, _ in page.rounds.values()] == [1] * 20
    assert {row[4:25] for *_, row in page.messages(page.rounds[10])} == {content}


def test_a_premise_of_ones_own_comes_before_the_answer_that_it_excuses(log):
    class Luck(Premise):
        name, statement = "luck", "the draws are good"

        def on_end(self, end):
            self.fail("they are not", 3)

    @protocol(problem="sssp")
    def lost(node):
        yield
        return 0 if node.input.source else None

    run(lost, "path:3", log=log)
    page = Page(log, checkers=[Luck])
    assert page.text.index("luck is unlucky") < page.text.index("distances is unlucky")
    assert [witness["now"][0] for witness in page.data["witnesses"]] == [page.audit.rounds] * 2


def test_sampling_keeps_the_witness_a_chosen_round_and_rare_kinds(log, monkeypatch):
    class Suspect(Checker):
        name, statement = "suspect", "nothing happens in round 38"

        def on_round(self, record):
            if record.round == 38:
                self.fail("it does", 77, 78)

    monkeypatch.setattr(mail, "BYTES", 60_000)
    monkeypatch.setattr(mail, "_PINNED_ROUND_BYTES", 300)
    records = [ping(r) for r in range(1, 50)]
    for record in records:
        record["local"] = [[v, 0, "chat", [2**60, 2**60]] for v in range(1, 151)]
    model = {"name": "hybrid", "lambda": 2, "gamma": 2, "words": 2, "word_bits": 62}
    page = Page(handmade(150, records, model=model).write(log), checkers=[Suspect], rounds=[20])
    assert page.data["stride"] > 1
    assert {20, 37, 38, 39} < page.rounds.keys() < set(range(1, 50))
    assert page.data["opening"] == {"round": 20}
    for delivery in page.rounds.values():
        assert not delivery[1]
        assert ("global", "ping", False, "1 2") in page.messages(delivery)
        assert sorted(total for _, total, _ in delivery[2]) == [1, 298]
    (witness,) = (each for each in page.data["witnesses"] if each["nodes"] == [77, 78])
    assert {row[:5] for *_, row in page.messages(witness["now"])} == {"77 78", "78 77"}
    with pytest.raises(ValueError, match="no round 50; the run has rounds 1 to 49"):
        Page(log, rounds=[50])


def test_a_wrong_distance_comes_with_the_chain_behind_it(log):
    @protocol(problem="sssp")
    def hasty(node):
        distance = 0 if node.input.source else None
        while distance is None:
            yield
            for sender, (_, offer) in node.receive("dist"):
                distance = offer + node.edges[sender]
        node.broadcast("dist", 1, distance)
        return distance

    graph = nx.cycle_graph(range(1, 7))
    nx.set_edge_attributes(graph, 1, "weight")
    graph.edges[2, 3]["weight"] = 9
    run(hasty, graph, log=log)
    page = Page(log)
    (witness,) = page.data["witnesses"]
    assert (page.data["opening"], witness["nodes"][0]) == ({"witness": 0}, 3)
    chain = [(each[0], row) for each in witness["earlier"] for *_, row in page.messages(each)]
    assert chain == [(1, "1 2 1,0"), (2, "2 3 1,1")]


def test_the_chain_of_exact_sssp_keeps_its_global_messages_global(log):
    broom = nx.path_graph(range(1, 11))
    broom.add_edges_from((6, leaf) for leaf in range(11, 19))
    run("exact-sssp", broom, log=log)
    doctored = Doctored.load(log)
    [(_, result), *_] = (e for e in doctored.entries("global", "result") if e[1][1] == 6)
    result[3][1] = doctored.outputs[6]["value"] = 99
    page = Page(doctored.write(log))
    (witness,) = (w for w in page.data["witnesses"] if w["cause"] == "led to the output")
    assert [message[:2] for message in page.messages(witness["earlier"][-1])] == [
        ("global", "result")
    ]


def test_the_skeleton_of_a_users_protocol_joins_marks_within_h_hops(log):
    @protocol()
    def mine(node):
        yield from explore(node, node.id in (1, 3, 6, 10), 3)

    run(mine, "path:10", log=log)
    assert Page(log).lines("Skeleton") == pairs((1, 3), (3, 6))


def test_the_spanner_is_the_output(log):
    graph = nx.Graph(combinations(range(1, 13), 2))
    result = run("baswana-sen", graph, log=log)
    assert Page(log).lines("Spanner") == pairs(*result.distances) < pairs(*graph.edges)


def test_a_tree_has_its_radius_and_the_noted_splitting_nodes(log):
    run("exact-sssp", "path:12", log=log)
    with read_log(log) as records:
        notes = [n[2] for r in records if hasattr(r, "notes") for n in r.notes_of("part")]
    page = Page(log)
    assert len(page.scenes("Tree")) == page.audit.figures["phases"]
    for phase, tree in enumerate(page.scenes("Tree"), 1):
        reach = range(max(1, tree["root"] - phase), min(12, tree["root"] + phase))
        assert page.lines("Tree", phase - 1) == pairs(*((v, v + 1) for v in reach))
        noted = {(x, str(step)) for i, step, u, x in notes if (i, u) == (phase, tree["root"]) and x}
        assert noted >= set(map(tuple, tree["splitting"]))
        assert {x for x, _ in noted} == {x for x, _ in tree["splitting"]}


def test_a_protocol_can_note_a_tree_of_its_own(log):
    notes = [[2, "parent", [1]], [3, "parent", [4]], [2, "splitting", [1]]]
    page = Page(handmade(4, [ping(1, *notes), ping(2, [3, "parent", [2]])]).write(log))
    assert page.lines("Tree") == pairs((1, 2), (2, 3))
    assert (page.scenes("Tree")[0]["root"], page.scenes("Tree")[0]["splitting"]) == (1, [[2, "1"]])


@pytest.mark.parametrize(
    ("name", "views"),
    [
        ("exact-apsp", {"Skeleton"}),
        ("skeleton-spanner", {"Skeleton", "Spanner"}),
        ("recursive-sssp", {"Spanner"}),
        ("multi-source", {"Estimates", "Tree"}),
    ],
)
def test_released_logs_get_their_pictures(name, views, tmp_path):
    page = Page(Path(shutil.copy(RELEASED / f"{name}.jsonl.zst", tmp_path)))
    assert page.steps() == list(page.audit.steps.items())
    assert page.views.keys() == views | {"Steps"}
    assert all(page.lines(view) for view in views - {"Estimates"})
    assert len(page.rounds) == page.data["busy"] > 0
