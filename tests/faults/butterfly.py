"""Faults in the butterfly's primitives, in a user's protocol and in stored logs of format 1."""

from pathlib import Path

from hybridsp.reference import blocks, protocol
from hybridsp.reference.blocks import butterfly, convergecast
from hybridsp.reference.blocks.multicast import least_offers
from tests.checkers.doctor import Doctored, first
from tests.faults.catalog import breaking, doctoring, real_log, rewrite

FAULTS = []
STORED = Path(__file__).parents[1] / "data" / "logs-v1"


@protocol(oriented=True)
def every_primitive(node):
    fly = yield from blocks.build_butterfly(node)
    yield from blocks.aggregate_and_broadcast(node, ("max", node.id % 2), ("sum", 1))
    yield from blocks.aggregate(node, fly, [(1 + node.id % 3, 0, 20 - node.id)])
    trees = yield from blocks.set_up_trees(node, fly, node.edges)
    least = yield from blocks.multi_aggregate(node, trees, node.edges, {0: node.id, 1: 7})
    yield from blocks.barrier(node)
    return least[0]


def stored(name):
    return lambda: Doctored.load(STORED / f"{name}.jsonl.zst").to_bytes()


own = doctoring(FAULTS, "custom", lambda: real_log(every_primitive, "cycle:11"))
bug = breaking(FAULTS, every_primitive, "cycle:11")
old = doctoring(FAULTS, "exact-sssp", stored("exact-sssp"))
old_spanner = doctoring(FAULTS, "skeleton-spanner", stored("skeleton-spanner"))


def drop(log, kind, index):
    record, entry = log.entries("global", kind)[index]
    record["global"].remove(entry)
    return record, entry


# Aggregate-and-broadcast, and the barrier


@bug("aggregation", "is told the result [1, 2], but the inputs give [1, 11]")
def lost_contribution(patch):
    """A node hears only its first child's values."""
    rewrite(patch, convergecast.convergecast, "_WORDS, heard)", "_WORDS, heard[:1])")


@own("aggregation", "has reported to it")
def hasty_barrier(log):
    """A barrier ends although one node has not reached it."""
    drop(log, "up", -1)


@own("aggregation", "is told the result [5, 11]")
def altered_broadcast(log):
    """A node passes on another result than it got."""
    first(log, "global", "down", lambda entry: entry[0] > 1 and entry[3])[3] = [5, 11]


@own("aggregation", "halts without the result")
def broadcast_cut_short(log):
    """The last result misses one node."""
    drop(log, "down", -1)


@own("convergecast", "sends `up` [1, 2], but should send [1, 1]")
def miscounted_subtree(log):
    """A node reports another sum than its subtree has."""
    first(log, "global", "up", lambda entry: entry[3] == [1, 1])[3] = [1, 2]


@own("convergecast", "halts before its barrier or broadcast is over")
def early_halt(log):
    """A node halts before the message that ends its barrier."""
    output, (last, _) = log.outputs[8], log.entries("global", "down")[-1]
    log.records.remove(output)
    log.records.insert(log.records.index(last), output | {"round": last["round"]})


@old("convergecast", "before its barrier or broadcast is over")
def impatient_node(log):
    """A node goes on to its next step while the barrier is under way."""
    record, (sender, *_) = log.entries("global", "up")[0]
    log.add(record["round"] + 1, "notes", [sender, "step", ["next"]])


# Shared randomness


@bug("shared-randomness", "but the seed gives")
def constant_coefficients(patch):
    """Node 1 shares zeros, so that every packet has one root."""
    rewrite(patch, convergecast.share_randomness, "node.shared_random.randrange(prime)", "0")


@own("shared-randomness", "but the seed gives")
def altered_coefficient(log):
    """The nodes do not share the same randomness."""
    first(log, "global", "random", lambda entry: entry[0] > 1)[3][0] ^= 1


@own("shared-randomness", "out of turn")
def coefficient_twice(log):
    """A shared coefficient is sent twice."""
    record, entry = log.entries("global", "random")[0]
    record["global"].append(entry)


@old("routes", "routes without the shared coefficients")
def unshared_hash(log):
    """The nodes route by a hash that never reached them."""
    log.remove("global", "random")


# Many-group aggregation


@own("aggregation", "gets no result for the key 0")
def lost_result(log):
    """A group's result never reaches its target."""
    log.remove("global", "result", lambda entry: entry[0] != entry[1])


@bug("aggregation", "but its least packet is")
def largest_packet_wins(patch):
    """Packets merge to the largest value."""
    rewrite(patch, butterfly._Queues._merged, "combine((old, new))", "max(old, new)")


def by_group(operation, check, witness):
    """Faults in a run in which the packets of some groups reach their root in different passes."""

    @protocol(f"{operation}-by-group")
    def program(node):
        fly = yield from blocks.build_butterfly(node)
        packets = [(1 + i % 11, i // 11, node.id + i, 1) for i in range(99)]
        return sorted((yield from blocks.aggregate(node, fly, packets, operation)).items())

    return breaking(FAULTS, program, "cycle:11")(check, witness)


@by_group("sum", "aggregation", "but its sum is [66, 11]")
@by_group("xor", "aggregation", "but its xor is [0, 1]")
def minimum_instead(patch):
    """The routing ignores the operation."""
    rewrite(patch, butterfly.aggregate, "operation=operation", 'operation="min"')


@by_group("max", "aggregation", "but its max is")
def first_packet_wins(patch):
    """Of two packets that meet, the earlier one goes on."""
    rewrite(patch, butterfly._Queues._merged, "combine((old, new))", "old")


@by_group("sum", "aggregation", "but its sum is")
@by_group("xor", "aggregation", "but its xor is")
def packet_counted_twice(patch):
    """One node queues each of its packets twice, which a minimum would not show."""
    rewrite(patch, butterfly.route, "in packets:", "in [*packets] * (1 + (node.id == 5)):")


@by_group("sum", "aggregation", "but its sum is")
def root_forgets(patch):
    """A root's result leaves out what it has delivered in an earlier pass."""
    rewrite(patch, butterfly._Queues.put, "self._results.get(", "self.waiting.get(levels, {}).get(")


@by_group("sum", "routes", "do not call for")
def xor_instead(patch):
    """A sum is noted, but packets merge by XOR."""
    rewrite(patch, butterfly.aggregate, "operation=operation", 'operation="xor"')


@own("routes", "which the hash and the rules do not call for")
@old("routes", "which the hash and the rules do not call for")
def invented_packet(log):
    """A node routes a packet that nobody gave it."""
    first(log, "global", "route")[3][2] += 1


@old("routes", "which the hash and the rules do not call for")
def surplus_copy(log):
    """A packet is routed twice."""
    record, entry = log.entries("global", "route")[0]
    record["global"].append(entry)


@bug("routes", "the `route`")
def one_root(patch):
    """The hash is shared, but every packet goes to column 0."""
    one = "Butterfly(butterfly.shared, butterfly.levels, [0] * (node.n + 1), butterfly.ranks)"
    rewrite(patch, butterfly.aggregate, "route(node, butterfly", f"route(node, {one}")


@bug("routes", "must end now")
def needless_wait(patch):
    """Nodes wait a round before the barrier of a routing."""
    rewrite(patch, butterfly.route, "        if not (yield", "        yield\n        if not (yield")


@old("routes", "does not send")
def lost_marker(log):
    """A node ends its step although a link has not ended."""
    drop(log, "route-end", 0)


@old("routes", "enters the barrier before the messages that end its step")
def early_barrier(log):
    """A node enters the barrier while packets may still come."""
    log.add(log.entries("global", "route-end")[0][0]["round"], "global", drop(log, "up", 2)[1])


# Multicast


@own("multicast", "does not get the message")
def lost_cast(log):
    """No root passes a message down its tree."""
    log.remove("global", "cast")


@own("multicast", "which was never sent")
def invented_cast(log):
    """A member gets a message that its source did not send."""
    record, _ = log.entries("notes", "multicast")[0]
    _, (member, _, [source]) = log.entries("notes", "member")[0]
    log.add(record["round"] + 1, "global", [source, member, "cast", [source, 9, 9]])


@own("multicast-transcript", "does not send")
@old_spanner("multicast-transcript", "does not send")
def cast_without_tree(log):
    """Messages reach members whose joins were never sent."""
    log.remove("global", "join")


@own("multicast-transcript", "the `cast`")
def repeated_cast(log):
    """A node gets a message twice."""
    record, entry = log.entries("global", "cast")[0]
    record["global"].append(entry)


@own("multicast-transcript", "the `cast-end` [7]")
def talking_marker(log):
    """An end marker carries a word."""
    first(log, "global", "cast-end")[3].append(7)


@bug("multi-aggregation", "but the least offer is")
def weight_left_out(patch):
    """A member does not add its edge's weight to what it heard."""
    rewrite(patch, least_offers, "least[key] = value + edges[end]", "least[key] = value")
