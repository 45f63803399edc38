"""Protocols that share state, rest on luck, or declare more than their problem."""

import math

import networkx as nx

from hybridsp.checkers import Checker, Premise
from hybridsp.reference import Parameter, Problem, protocol
from hybridsp.reference.blocks import (
    aggregate_and_broadcast,
    disseminate,
    draw_mark,
    explore,
    follow_paths,
)
from tests.harness.search.own import relax

HERE = "tests.harness.search.declared"
BOARD, LEFT_OVER = {}, {}


@protocol(problem="sssp", stretch=2)
def leaky(node):
    """Its answers are right, but node 1 reads what the last node wrote."""
    BOARD[node.id] = node.n
    best = yield from relax(node, node.n)
    if node.id == 1 and BOARD.get(node.n) == node.n:
        node.note("seen")
    return best


@protocol(problem="sssp")
def forgetful(node):
    """Right in a new process, and wrong once it has run on another size."""
    best = yield from relax(node, node.n)
    return best + (LEFT_OVER.setdefault(node.id, node.n) != node.n)


def marked_sssp(name, answer):
    """It needs a marked node within h hops of every node, as the premise of Lemma 4.2 gives."""

    @protocol(name, marks=True, problem="sssp", parameters=[Parameter("h", int, default=1, low=1)])
    def program(node):
        marked = draw_mark(node, 0.5) or node.input.source
        near = (yield from explore(node, marked, node.parameters["h"])).to_marked
        best = yield from relax(node, node.n)
        while name == "stalls" and not near:
            yield node.wait()
        return answer(best, near)

    return program


lucky = marked_sssp("lucky", lambda best, near: best if near else math.inf)
crashes = marked_sssp("crashes", lambda best, near: best + 0 * min(near))
stalls = marked_sssp("stalls", lambda best, near: best)
wrong = marked_sssp("wrong", lambda best, near: best + (len(near) > 1))
always_crashes = marked_sssp("always-crashes", lambda best, near: best + 0 * sorted(near)[-2])


@protocol(problem="sssp", marks=True, parameters=[Parameter("h", int, default=2, low=1)])
def eight_rounds(node):
    """Wrong from ten nodes on, where the premise of its idle search nearly always fails."""
    yield from explore(node, draw_mark(node, 0.01), node.parameters["h"])
    return (yield from relax(node, 8))


@protocol(problem="sssp")
def always_excused(node):
    """Wrong from five nodes on, and no search can give it marks that meet its premise."""
    yield from explore(node, draw_mark(node, 0.001), 1)
    return (yield from relax(node, 3))


def by_nearest_mark(stretch):
    """Far nodes go through the marked node nearest to the source, which has the stretch 3."""
    h = Parameter("h", int, default=40, low=1)

    @protocol(problem="sssp", marks=True, stretch=stretch, parameters=[h])
    def program(node):
        vicinity = yield from explore(node, draw_mark(node, 0.5), node.parameters["h"])
        edges = yield from disseminate(node, vicinity.skeleton_edges())
        d, mark = min(((d, m) for m, d in vicinity.to_marked.items()), default=(0, node.id))
        own = [("path", node.id, mark, d)] if node.input.source else []
        [(_, source, mark, d)] = yield from disseminate(node, node.tokens(own))
        far = d + follow_paths(node, vicinity.to_marked, edges)[mark - 1]
        return min(vicinity.near.get(source, math.inf), far)

    return program


def choosy(refuses):
    @protocol(problem="sssp", refuses=refuses)
    def program(node):
        return (yield from relax(node, node.n))

    return program


def only_trees_and_cycles(graph):
    degrees = {degree for _, degree in graph.degree}
    return None if nx.is_tree(graph) or degrees == {2} else "it is no tree and no cycle"


def only_unweighted(graph):
    return "it has weights" if graph.size("weight") > graph.size() else None


class Total(Checker):
    name = "total"
    statement = "Every node outputs the sum of the inputs"

    def on_output(self, output):
        self.count()
        self.run.figures.update(sum=output.value, n=math.inf)
        if output.value != 2 * self.run.n:
            self.fail("a sum is wrong")


class SeldomLucky(Premise):
    name = "seldom"
    statement = "Its premise fails on more than one node"

    def on_end(self, end):
        self.count()
        if self.run.n > 1:
            self.fail("there are several nodes")


@protocol(
    "<adds>",
    problem=Problem("sum", Total, lambda s, _: dict.fromkeys(s.graph, 2)),
    round_bound=lambda setting: 10 * setting.network.n,
    figures=["sum", "n"],
)
def adds(node):
    (total,) = yield from aggregate_and_broadcast(node, ("sum", node.input.value))
    return total


@protocol(problem="diameter", checkers=[SeldomLucky], parameters=[Parameter("c", int, default=9)])
def guesses(node):
    yield
    return 0
