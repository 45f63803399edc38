"""One phase of Algorithm 13: labels spread through all trees T(u, i) by divide and conquer."""

from ..node import Node, Program
from ..parameters import Parameter
from ..tokens import TokenSet
from ..traffic import Words
from .butterfly import Butterfly, Packet, aggregate
from .convergecast import aggregate_and_broadcast
from .known_graph import from_ball, hop_limited
from .trees import Part, Tree, fewest_hops_tree, printed_tree

Label = Words
"""The best known path from the source: (distance, hops) when repaired, (distance,) as printed."""
Offer = Words
"""A label followed by what breaks ties; its last word is the root. The smallest offer wins."""
STEPS = Parameter("steps", str, "recursion steps in a phase", "auto", choices=("auto", "paper"))


class Repaired:
    """The rules of the recursion at one node, with errata E1 and E2 repaired.

    An offer is (distance, hops, hops from the root, root), so the nearest root wins a tie (E1). A
    child of the splitting node continues only in its piece of the part that was split (E2).
    """

    def __init__(self, node: Node, known: TokenSet, radius: int) -> None:
        self.me = node.id
        self.known = known
        self.radius = radius

    def tree(self, root: int) -> Tree:
        return from_ball(self.known, root, self.radius, fewest_hops_tree)

    def own_offer(self, label: Label) -> Offer:
        return (*label, 0, self.me)

    def extended(self, offer: Offer, length: int, hops: int) -> Offer:
        return offer[0] + length, offer[1] + hops, offer[2] + hops, offer[3]

    def towards(self, offer: Offer, tree: Tree, x: int) -> Offer | None:
        """The offer as it reaches the splitting node ``x``."""
        return self.extended(offer, *tree.path(self.me, x))

    def part(self, tree: Tree, step: int) -> Part:
        """The part that this node splits, or takes on, in a step."""
        return tree.part_of(self.me, step)


class Printed(Repaired):
    """The rules as printed: an offer is (distance, root), and a child gets L = ∅."""

    _near: dict[int, int] | None = None

    def tree(self, root: int) -> Tree:
        return from_ball(self.known, root, self.radius, printed_tree)

    def own_offer(self, label: Label) -> Offer:
        return (*label, self.me)

    def extended(self, offer: Offer, length: int, hops: int) -> Offer:
        return offer[0] + length, offer[1]

    def towards(self, offer: Offer, tree: Tree, x: int) -> Offer | None:
        self._near = self._near or hop_limited(self.known, self.me, self.radius)  # d_i(v, ·)
        return self.extended(offer, self._near[x], 0) if x in self._near else None

    def part(self, tree: Tree, step: int) -> Part:
        return Part(self.me)


def rules_for(node: Node, known: TokenSet, radius: int) -> Repaired:
    """The run's rules for the trees T(u, radius), which the node builds from the known edges."""
    return Printed(node, known, radius) if node.as_printed else Repaired(node, known, radius)


def source_label(node: Node) -> Label:
    return (0,) if node.as_printed else (0, 0)


def _count_steps(node: Node, tree_size: int) -> Program[int]:
    """How many steps a phase takes. Repaired parts halve, so later steps would send nothing."""
    if node.as_printed or node.parameters.get("steps") != "auto":
        return (node.n - 1).bit_length() + 1  # ⌈log n⌉ + 1
    (largest,) = yield from aggregate_and_broadcast(node, ("max", tree_size))
    return max(1, largest.bit_length() - 1)  # ⌊log largest⌋


def run_phase(
    node: Node, butterfly: Butterfly, rules: Repaired, phase: int, label: Label | None
) -> Program[Label | None]:
    """Offer ``label`` to all of the node's own tree, and return the best label that it received."""
    candidates: list[Offer] = []
    held: list[tuple[Offer, Tree, Part]] = []  # the recursion messages, the paper's R
    if label is not None:
        candidates.append(rules.own_offer(label))
        held.append((candidates[0], rules.tree(node.id), Part(node.id)))
    steps = yield from _count_steps(node, sum(tree.size(part) for _, tree, part in held))

    for step in range(1, steps + 1):
        # Split each part at x (Lemma 5.1). Keep what lies above x, and send the offer towards x.
        packets: list[Packet] = []
        kept = []  # the paper's R'
        for offer, tree, part in held:
            x = tree.splitting_node(part) if tree.size(part) > 1 else None
            node.note("part", phase, step, tree.root, x)
            if x is None:
                continue
            if x != node.id:
                kept.append((offer, tree, tree.above(part, x)))
            if onward := rules.towards(offer, tree, x):
                packets.append((x, 0, *onward))

        # All packets have the key 0, so x receives only its best offer. It informs its children.
        for offer in (yield from aggregate(node, butterfly, packets)).values():
            candidates.append(offer)
            tree = rules.tree(offer[-1])
            for child in tree.children(node.id, rules.part(tree, step)):
                node.send(child, "recurse", *rules.extended(offer, node.edges[child], 1))
        yield None

        # A child continues the recursion with its best offer only.
        if mail := node.receive("recurse"):
            offer = min(words for _, words in mail)
            candidates.append(offer)
            tree = rules.tree(offer[-1])
            kept.append((offer, tree, rules.part(tree, step + 1)))
        held = kept

    label = min(candidates)[: len(source_label(node))] if candidates else None
    node.note("estimate", phase, label[0] if label else None)
    return label
