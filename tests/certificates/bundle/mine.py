"""A user's protocols with all that they can declare. The stored bundle of format 2 has one."""

import z3

from hybridsp.certificates import Implication, claim
from hybridsp.checkers import Checker, Premise
from hybridsp.reference import Problem, protocol
from hybridsp.reference.blocks import aggregate_and_broadcast


class Counted(Checker):
    name, statement, covers = "counted", "Every node outputs n", ("Theorem 1",)

    def on_output(self, output):
        self.count()
        if output.value != self.run.n:
            self.fail(f"{self.run.name(output.node)} outputs {output.value}", output.node)


class Namesake(Checker):
    name, statement = "namesake", "Lemma 5.1: 100% of $x_1 & \\input{y} halt"

    def on_output(self, output):
        self.count()


class Even(Premise):
    name, statement = "even", "Lemma 2: the seed is even"

    def on_end(self, end):
        self.count()
        if self.run.header.seed % 2:
            self.fail("the seed is odd")


class Never(Checker):
    name, statement = "never", "Lemma 3: no run ends"

    def on_end(self, end):
        self.fail("it ends")


@claim("Theorem 1", sizes="all")
def halves():
    """Two halves make the whole."""
    a, b = z3.Ints("a b")
    return Implication([a == b, a >= 0], a + b >= a, twin=a + b > a)


@claim("Lemma 7", sizes=range(2, 4))
def sums(n):
    """A sum of n ones is at least n."""
    ones = [z3.Int(f"x{i}") for i in range(n)]
    return Implication([x == 1 for x in ones], sum(ones) >= n, twin=sum(ones) > n)


@protocol(
    "counting",
    problem=Problem("count", Counted),
    checkers=[Namesake],
    claims=[halves, sums],
    round_bound=lambda setting: 100,
)
def counting(node):
    (count,) = yield from aggregate_and_broadcast(node, ("sum", 1))
    return count


@protocol("guessing", problem="sssp", checkers=[Even])
def guessing(node):
    yield
    return 0 if node.input.source else float("inf")


@protocol("undeclared")
def undeclared(node):
    yield
    return 1


_SHARED = []


@protocol("leaking")
def leaking(node):
    _SHARED.append(node.id)
    yield
    return len(_SHARED)
