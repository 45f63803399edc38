"""Faults that the model checks and the problem checks must catch, in logs written by hand."""

from tests.checkers.handmade import chattered, flooded
from tests.faults.catalog import doctoring

FAULTS = []
sssp = doctoring(FAULTS, "custom", lambda: flooded("sssp").to_bytes())
multi_source = doctoring(FAULTS, "custom", lambda: flooded("multi-source").to_bytes())
apsp = doctoring(FAULTS, "custom", lambda: flooded("apsp", stretch=1.1).to_bytes())
tokens = doctoring(FAULTS, "custom", lambda: flooded("tokens").to_bytes())
spanner = doctoring(FAULTS, "custom", lambda: flooded("spanner").to_bytes())
own_kinds = doctoring(FAULTS, "custom", lambda: chattered("sssp").to_bytes())
own_token_kinds = doctoring(FAULTS, "custom", lambda: chattered("tokens").to_bytes())


def keep_rounds(log, last):
    for record in log.rounds[last:]:
        log.records.remove(record)


@sssp("integrity", "stands after one of round 3")
def rounds_out_of_order(log):
    """Two rounds have changed places."""
    log.rounds[1]["round"], log.rounds[2]["round"] = 3, 2


@sssp("integrity", "node 2 sends a message, but it halted in round 1")
def send_after_halting(log):
    """A node goes on sending after its output."""
    output = log.outputs[2]
    log.records.remove(output)
    log.records.insert(1, output | {"round": 1})


@sssp("integrity", "node 3 gives a second output")
def second_output(log):
    """A node halts twice."""
    log.records.insert(-1, log.outputs[3])


@sssp("integrity", "the output of node 1 stands after round 4")
def backdated_output(log):
    """An output claims an earlier round than that of the messages it used."""
    log.outputs[1]["round"] = 2


@sssp("integrity", "claims to have finished without node 4")
def lying_status(log):
    """The end record says "finished", but a node never halted."""
    log.records.remove(log.outputs[4])


@sssp("integrity", "claims to end in round 3, not in round 5")
def lying_end_round(log):
    """The end record understates the rounds."""
    log.end["round"] = 3


@sssp("completion", "ends as stalled, and node 4, node 5 never halted")
def stall(log):
    """Two nodes wait for mail that cannot come."""
    del log.records[-3:-1]
    log.end["status"] = "stalled"


@sssp("capacity", "In round 2, node 1 sends 3 global messages, but γ is 2")
def extra_global_message(log):
    """A node sends one message more than γ."""
    log.round(2)["global"] = [[1, target, "dist", [1, 0]] for target in (2, 3, 4)]


@sssp("capacity", "node 5 is sent 3 global messages, but γ is 2")
def crowded_target(log):
    """Messages and a token meet at one node, one more than γ."""
    log.round(2)["global"] = [[sender, 5, "dist", [sender, 0]] for sender in (1, 2)]
    log.round(2)["global_tokens"] = [[3, 5, "pass", 2]]


@sssp("capacity", "is given 10 messages, but λ is 9")
def understated_lambda(log):
    """The header's λ covers each direction of an edge, but not both together."""
    log.header["model"]["lambda"] = 9


@sssp("capacity", "between node 4 and node 5 is given 21 messages, but λ is 20")
def crowded_edge(log):
    """Messages to one neighbour and batches to all together exceed λ by one."""
    log.round(4)["local"] = [[5, 4, "dist", [5, 0]]] * 11


@sssp("capacity", "node 1 sends locally to node 5, which is not its neighbour")
def local_shortcut(log):
    """A local message follows no edge."""
    log.add(1, "local", [1, 5, "dist", [1, 0]])


@sssp("capacity", "the words [1, 256], which does not fit 3 words of 8 bits")
def oversized_word(log):
    """A word has one bit too many."""
    log.add(1, "global", [1, 5, "dist", [1, 256]])


@sssp("capacity", "the words [-1]")
def negative_word(log):
    """A word is negative."""
    log.add(1, "local", [1, 2, "hello", [-1]])


@sssp("capacity", "does not fit 3 words")
def oversized_token(log):
    """A token has one word too many."""
    log.define("bulk", [1, 2, 3, 4])


@sssp("capacity", "one more than the 64")
def data_in_kinds(log):
    """The kinds carry data: the log uses 65 of them."""
    for index in range(63):
        log.define(f"kind-{index}", [])


@sssp("capacity", "a message from node 1 is dropped")
def dropped_message(log):
    """A message within the limits is dropped."""
    log.round(1)["dropped"] = {"global": [[1, 5, "dist", [1, 0]]]}


@sssp("token-provenance", "node 1 sends the edge from node 1 to node 5 of length 1")
def invented_edge(log):
    """A node sends an edge that the graph does not have."""
    log.add(1, "batches", [1, 2, "flood", [log.define("edge", [1, 5, 1])]])


@sssp("token-provenance", "In round 1, node 1 sends the edge from node 2 to node 3")
def token_ahead_of_time(log):
    """A node passes on a token in the round in which it is sent to it."""
    log.add(1, "global_tokens", [1, 5, "pass", 2])


@sssp("token-provenance", "node 2 sends the edge from node 1 to node 2")
def edge_of_the_other_end(log):
    """A node sends an edge that only its other end knows."""
    log.header["inputs"]["oriented"] = [edge[:2] for edge in log.header["graph"]["edges"]]


@sssp("token-provenance", "node 3 sends the path from node 1 to node 4 of length 6")
def underivable_path(log):
    """A node announces a true distance before it holds the edges of that path."""
    log.add(1, "batches", [3, 0, "flood", [log.define("path", [1, 4, 6])]])


@own_token_kinds("token-provenance", "node 1 outputs the token [71, 72]")
def token_without_a_chain(log):
    """A node outputs a token, although no chain of messages came from its holder."""
    keep_rounds(log, 2)


@sssp("provenance", "node 3 sends the distance 5 to node 1, but what it holds gives only 9")
def premature_distance(log):
    """A node sends its true distance before it can know it."""
    log.add(1, "local", [3, 0, "dist", [1, 5]])


@sssp("provenance", "99 (which is no node)")
def distance_to_no_node(log):
    """A `dist` names a node that does not exist."""
    log.add(1, "local", [3, 0, "dist", [99, 5]])


@sssp("provenance", "no message can have told it that this is a source")
def dijkstra_on_the_side(log):
    """Every node outputs the right distance without any message."""
    keep_rounds(log, 0)


@sssp("provenance", "no message can have told it that this is a source")
def empty_batches(log):
    """Only empty batches, which cost no capacity, precede the right distances."""
    for _, entry in log.entries("batches", "flood"):
        entry[3] = []


@apsp("provenance", "node 1 outputs the distance 10 to node 5, but what it holds gives only ∞")
def all_pairs_on_the_side(log):
    """Every node outputs all distances after a flood of one hop."""
    keep_rounds(log, 1)


@own_kinds("provenance", "node 5 outputs the distance 10 to node 1")
def dijkstra_behind_chatter(log):
    """Messages of an unknown kind flow, but for too few rounds to carry the answer."""
    keep_rounds(log, 1)
    for node in (2, 3, 4):
        log.outputs[node]["value"] = None


@sssp("distances", "node 4 outputs the distance 5 to node 1, which is below the true distance 6")
def underestimate(log):
    """A node outputs less than its distance."""
    log.outputs[4]["value"] -= 1


@sssp("distances", "outputs '6', which is not a distance")
def output_as_text(log):
    """A distance is a text."""
    log.outputs[4]["value"] = "6"


@sssp("form", "names 0 sources")
def header_without_a_source(log):
    """The header of an SSSP run names no source."""
    del log.header["inputs"]


@multi_source("distances", "node 2 answers for node 1, but the sources are node 1, node 5")
def source_left_out(log):
    """A node answers for only one of two sources."""
    log.outputs[2]["value"].pop()


@apsp("distances", "distance 12 to node 5, which is more than 1.1 times the true distance 10")
def stretch_exceeded(log):
    """One pair is stretched by 1.2, where 1.1 is claimed."""
    log.outputs[1]["value"][4] = 12


@apsp("distances", "distance 9 to node 5, which is below the true distance 10")
def pair_underestimated(log):
    """One pair is too close."""
    log.outputs[1]["value"][4] = 9


@tokens("tokens", "node 3 outputs 1 of the 2 tokens, and lacks the token [71, 72]")
def token_missing(log):
    """A node ends without one token."""
    log.outputs[3]["tokens"] = [0]


@tokens("tokens", "lacks the token [99]")
def token_never_sent(log):
    """An input token appears nowhere in the run."""
    log.header["inputs"]["tokens"].append([2, 99])


@tokens("tokens", "outputs the token [99], not an input")
def token_made_up(log):
    """A node outputs a token that nobody started with."""
    log.outputs[3]["tokens"].append(log.define("token", [99]))


@spanner("spanner", "joins node 1 and node 5 at 9, which is below their distance 10")
def spanner_shortcut(log):
    """A spanner edge is shorter than any path."""
    log.outputs[1]["value"].append([5, 9])


@spanner("spanner", "joins node 1 and node 5 at ∞")
def spanner_bridge_missing(log):
    """The spanner lacks a bridge."""
    log.outputs[4]["value"] = []


def _declared(**keys):
    log = flooded("sssp")
    log.header.update(keys)
    if keys.get("problem") == "diameter":
        for output in log.outputs.values():
            output["value"] = 10
    return log.to_bytes()


@doctoring(FAULTS, "custom", lambda: _declared(problem="diameter"))("diameter", "the diameter 9")
def diameter_too_small(log):
    """A node outputs less than the diameter."""
    log.outputs[3]["value"] = 9


@doctoring(FAULTS, "custom", lambda: _declared(declared={"round_bound": 4}))("round-bound", "is 3")
def past_the_declared_bound(log):
    """The run takes a round more than its protocol declares."""
    log.header["declared"]["round_bound"] = 3
