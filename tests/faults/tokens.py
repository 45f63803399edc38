"""Faults in token dissemination."""

from functools import partial

import networkx as nx

from hybridsp.reference import protocol
from hybridsp.reference.blocks import flood, flooding
from tests.checkers.doctor import numbers
from tests.faults.catalog import breaking, doctoring, real_log, rewrite

FAULTS = []
NAME = "token-dissemination"
fault = doctoring(FAULTS, NAME, lambda: real_log(NAME, nx.path_graph(40), parameters={"k": 10}))
DELAYED = {"protocol": NAME, "graph": "path:12", "parameters": {"k": 80, "lambda": "paper"}}
delayed_fault = doctoring(FAULTS, NAME, partial(real_log, **DELAYED))
few = doctoring(FAULTS, NAME, lambda: real_log(NAME, "path:40", parameters={"k": 1}))
many = doctoring(FAULTS, NAME, lambda: real_log(NAME, "path:16", parameters={"k": 60}))
STEPS = "dissemination-transcript"


@protocol()
def gossip(node):
    own = node.tokens(("word", node.id, index) for index in range(10))
    return len((yield from flood(node, "gossip", own, 3, total=10 * node.n)))


own_fault = doctoring(FAULTS, "custom", lambda: real_log(gossip, "path:9"))
own_delayed = doctoring(
    FAULTS, "custom", lambda: real_log(gossip, "path:9", parameters={"lambda": 128})
)


def redirect(log, kind):
    entry = log.entries("global_tokens", kind)[0][1]
    entry[1] = entry[1] % log.header["graph"]["n"] + 1


def dawdle(log):
    """The nodes wait for thousands of rounds before they halt."""
    for record in (*log.outputs.values(), log.end):
        record["round"] += 5000
    log.records.sort(key=lambda record: {"output": 1, "end": 2}.get(record["type"], 0))


fault("rounds", "but the bound is")(dawdle)


@fault("token-inputs", "has the input `token` [999], which no node hands in")
def withhold_input(log):
    """A node keeps one of its input tokens to itself."""
    log.header["inputs"]["tokens"].append([1, 999])


@fault(STEPS, "counts 1 tokens, but hands in 0")
def miscount(log):
    """A node counts a token that it never hands in."""
    record, entry = log.entries("global_tokens", "balance")[0]
    record["global_tokens"].remove(entry)


@fault("token-counting", "use k = 9 and ℓ = 1")
def undercount(log):
    """The nodes use a k that is too small."""
    for _, note in log.entries("notes", "@dissemination"):
        note[2][1] -= 1


def aim(log, kind):
    for _, entry in log.entries("global_tokens", kind):
        entry[1] = 1


@many("balancing", "node 1 gets 60 tokens in the balancing")
def balance_to_one_node(log):
    """All tokens are balanced to one node."""
    aim(log, "balance")


@few("multiplication", "is copied to 2 nodes, under n/(kz) = 5.0")
def copy_to_one_node(log):
    """All copies go to one node."""
    aim(log, "copy")


@fault("seeding", "after the seeding")
def skip_seeding(log):
    """No seeds are sent."""
    log.remove("global_tokens", "seed")


@many("flooding", "which starts within")
def stop_flood_at_once(log):
    """The flood has one round only."""
    first = log.entries("batches", "flood")[0][0]
    for record, entry in log.entries("batches", "flood"):
        if record is not first:
            record["batches"].remove(entry)


@fault("receive-load", "tokens at once")
def aim_at_one_node(log):
    """The seeds of a round all go to one node, not to random ones."""
    aim(log, "seed")


@fault(STEPS, "as `balance`, which its draws do not call for")
def misdirect_token(log):
    """A token is balanced to another node than the one drawn."""
    redirect(log, "balance")


@fault(STEPS, "as `copy`, which its draws call for")
def skip_multiplication(log):
    """No copies are made."""
    log.remove("global_tokens", "copy")


@fault(STEPS, "as `copy`, which its draws do not call for")
def misdirect_copy(log):
    """A copy goes to another node than the one drawn."""
    redirect(log, "copy")


@fault(STEPS, "as `seed`, which its draws call for")
def seed_too_thinly(log):
    """The seeds for one node are left out, although the flood makes up for them."""
    log.remove("global_tokens", "seed", lambda entry: entry[1] == 7)


@fault(STEPS, "outside that step")
def seed_during_flood(log):
    """A node goes on seeding after the barrier."""
    record, _ = log.entries("batches", "flood")[0]
    log.add(record["round"], "global_tokens", log.entries("global_tokens", "seed")[0][1])


@fault(STEPS, "does not pass")
def mute_node(log):
    """One node takes no part in the flood."""
    log.remove("batches", "flood", lambda entry: entry[0] == 20)


@fault(STEPS, "has not just heard of")
def flood_twice(log):
    """A node floods its tokens a second time."""
    record, entry = log.entries("batches", "flood")[0]
    log.add(record["round"] + 10, "batches", entry)


@fault(STEPS, "before the `flood` step is over")
def halt_early(log):
    """A node halts before the radius is reached."""
    log.outputs[1]["round"] -= 1


@fault("dissemination", "ends a dissemination without")
def skip_flood(log):
    """The seeds are never flooded."""
    log.remove("batches", "flood")


@fault("tokens", "lacks the token")
def forget_token(log):
    """A node leaves a token out of its output."""
    log.outputs[3]["tokens"] = numbers(log.outputs[3]["tokens"])[1:]


@delayed_fault(STEPS, "with its other holders")
def miss_the_start(log):
    """One holder does not start a token in the round in which the others do."""
    record, entry = log.entries("batches", "flood")[0]
    record["batches"].remove(entry)


@delayed_fault(STEPS, "without shared randomness")
def skip_sharing(log):
    """The delays come from no shared randomness."""
    log.remove("global", "random")


@delayed_fault("flood-load", "over 128")
def ignore_delays(log):
    """Two neighbours send each other all tokens at once."""
    record, _ = log.entries("batches", "flood")[0]
    record["batches"] = [[node, 0, "flood", list(range(80))] for node in (1, 2)]


@delayed_fault("delays", "delayed flood takes")
def start_far_too_late(log):
    """A token is started long after the window of the delays."""
    record, entry = log.entries("batches", "flood")[0]
    dawdle(log)
    log.add(record["round"] + 1000, "batches", entry)


@breaking(FAULTS, **DELAYED)(STEPS, "but the shared hash gives")
def no_delays(patch):
    """Every token starts at once, which the capacity happens to allow."""
    rewrite(patch, flooding.delayed_flood, "% window", "% 1")


@own_fault("flood-reach", "which starts within 3 hops of it")
def drop_last_hop(log):
    """A flood ends one hop short of its radius."""
    del log.round(3)["batches"]


@own_fault("flood-transcript", "has not just heard of")
def repeat_own_tokens(log):
    """A node floods its own tokens again."""
    log.round(2)["batches"][0] = [1, 0, "gossip", list(range(20))]


@own_delayed("flood-delays", "over 128")
def crowd_an_edge(log):
    """Two neighbours send each other all tokens at once, despite the delays."""
    record, _ = log.entries("batches", "gossip")[0]
    record["batches"] = [[node, 0, "gossip", list(range(90))] for node in (1, 2)]
