"""The Coq model of Section 5.1 has the global messages of real runs, and the audit's formulas."""

import io
from itertools import count

import networkx as nx
import pytest

from hybridsp.checkers.core.run import Run, Setup
from hybridsp.checkers.costs.butterfly import aggregation
from hybridsp.checkers.costs.cost import Given
from hybridsp.checkers.log.reader import read_log
from hybridsp.checkers.log.records import Model
from hybridsp.checkers.suites import find_suite
from hybridsp.reference.blocks.convergecast import SharedHash, _prime_above
from hybridsp.reference.model import default_gamma, log_n, pace
from tests.certificates.theory.test_phase_ties import PREAMBLE, coq_graph, coq_list, thin_graph
from tests.certificates.theory.test_schedule_ties import global_messages
from tests.support import execute, weighted

MODULES = "DefinitionsPhases"
SHOWN = """
Definition shown S := (duration S, map (fun m => (sent_in m, sender m, receiver m)) (messages S)).
"""
LADDER = weighted(*((u + 1, v + 1, 1 + u * v % 3) for u, v in nx.ladder_graph(4).edges))
# With γ = 3 a link carries one packet a round, so packets queue. λ = 19 makes the floods wait.
RUNS = [
    ("exact-sssp", thin_graph(0), [1], {}),
    ("exact-sssp", thin_graph(1), [2], {"gamma": 3}),
    ("exact-sssp", LADDER, [6], {"gamma": 3}),
    ("exact-sssp", LADDER, [1], {"gamma": 4, "lambda": 19}),
    ("exact-sssp", weighted((1, 2, 5)), [2], {"lambda": 2}),
    ("multi-source", thin_graph(2), [3, 8], {"h": 4, "gamma": 3}),
    ("multi-source", LADDER, [1, 4, 7], {"h": 2, "lambda": 19}),
]


def fan_out_and_width(n, gamma):
    fan_out = pace(n, gamma) + 1
    return fan_out, min(3 * log_n(n), gamma - fan_out)


def exponent(n):
    return 15 + (log_n(n) + 1) // 2


def coq_setting(graph, execution):
    """The arguments G, λ, f and w."""
    model = execution.records("header")[0]["model"]
    fan_out, width = fan_out_and_width(len(graph), model["gamma"])
    capacity = "∞" if model["lambda"] is None else f"(Fin {model['lambda']})"
    return f"{coq_graph(graph)} {capacity} {fan_out} {width}"


def coq_hash(n, execution):
    """The run's hash, with its priorities numbered from 0, since Coq counts in unary."""
    mail = execution.entries("global")
    coefficients = [words[0] for _, to, kind, words in mail if (to, kind) == (2, "random")]
    shared = SharedHash(tuple(coefficients), _prime_above(2**16))
    columns = 1 << (n.bit_length() - 1)
    places = [divmod(shared(v), columns) for v in range(1, n + 1)]
    priorities = sorted({priority for priority, _ in places})
    table = [priorities.index(priority) * columns + root for priority, root in places]
    return f"(fun v => nth v {coq_list(table)} 0)"


def needs_a_further_pass(execution):
    """In the barrier after a pass, a `down` has the word 1 if another pass follows."""
    routed = False
    for _, _, kind, words in execution.entries("global"):
        if kind == "down" and routed and words == [1]:
            return True
        routed = kind == "route" or (routed and kind != "down")
    return False


@pytest.fixture(scope="module")
def executions():
    return [
        execute(protocol, graph, sources=sources, parameters=parameters)
        for protocol, graph, sources, parameters in RUNS
    ]


def test_the_schedules_are_those_of_real_runs(coq, executions):
    assert sum(map(needs_a_further_pass, executions)) >= 3
    terms, expected = [], []
    for (protocol, graph, sources, parameters), execution in zip(RUNS, executions, strict=True):
        arguments = f"{coq_setting(graph, execution)} {coq_hash(len(graph), execution)}"
        if protocol == "exact-sssp":
            terms.append(f"shown (sssp_schedule {arguments} {sources[0] - 1})")
        else:
            indices = coq_list([source - 1 for source in sources])
            terms.append(f"shown (ssp_schedule {arguments} {parameters['h']} {indices})")
        rounds = execution.end["round"] - 1  # in the last one the nodes only halt
        expected.append((rounds, global_messages(execution)))
    found = coq.evaluate(MODULES, terms, PREAMBLE + SHOWN)
    assert [(rounds, sorted(messages)) for rounds, messages in found] == expected


def test_the_protocols_have_the_cost_formulas_of_the_audit(coq, executions):
    terms, expected = [], []
    for (protocol, graph, sources, parameters), execution in zip(RUNS, executions, strict=True):
        given = Given.of_run(Run(read_log(io.BytesIO(execution.log)).header, []))
        arguments = f"{coq_setting(graph, execution)} {exponent(given.n)}"
        if protocol == "exact-sssp":
            hops = given.shape.source_hops.most
            reach = next(i for i in count() if i * (i + 1) // 2 >= hops)
            terms.append(f"sssp_cost {arguments} {reach + 1}")
        else:
            terms.append(f"ssp_cost {arguments} {parameters['h']} {len(sources)}")
        expected.append(find_suite(protocol).cost(given).bound)
    terms_of_aggregations, bounds = aggregation_cases()
    assert coq.evaluate(MODULES, terms + terms_of_aggregations, PREAMBLE) == expected + bounds


def aggregation_cases():
    terms, bounds = [], []
    for n, gamma, packets in [
        (1, 6, 1),
        (100, 3, 2),
        (1024, 55, 1),
        (1025, 55, 9),
        (4000, 880, 40),
    ]:
        fan_out, width = fan_out_and_width(n, gamma)
        cost = aggregation(Setup(n, Model("hybrid", None, gamma, 6, 20, fan_out - 1), {}), packets)
        assert cost.failure == 4.0 ** -exponent(n)
        terms.append(f"aggregation_cost {n} {fan_out} {width} {exponent(n)} {packets}")
        bounds.append(cost.bound)
    return terms, bounds


@pytest.mark.parametrize("n", [1, 2, 3, 9, 100, 1024, 1025, 10**6])
def test_the_default_gamma_meets_the_premises_of_the_closed_forms(n):
    fan_out, width = fan_out_and_width(n, default_gamma(n))
    assert fan_out >= 2
    assert width >= log_n(n)
