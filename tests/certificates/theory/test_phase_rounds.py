"""The Coq model of Section 5.1 has the rounds and the global messages of real runs."""

import networkx as nx
import pytest

from hybridsp.reference.blocks.convergecast import SharedHash, _prime_above
from hybridsp.reference.model import log_n
from tests.certificates.theory.test_phase_ties import PREAMBLE, coq_graph, coq_list, thin_graph
from tests.support import execute, weighted

MODULES = "DefinitionsPhases"
SHOWN = """
Definition shown S := (duration S, map (fun m => (sent_in m, sender m, receiver m)) (messages S)).
"""
GRID = weighted(
    *(
        (4 * a + b + 1, 4 * c + d + 1, 1 + a * d % 3)
        for (a, b), (c, d) in nx.grid_2d_graph(4, 4).edges
    )
)
# With γ = 3 a link carries one packet a round, so packets queue and results are corrected.
RUNS = [
    ("exact-sssp", thin_graph(0), [1], {}),
    ("exact-sssp", thin_graph(1), [2], {"gamma": 3}),
    ("exact-sssp", GRID, [6], {"gamma": 3}),
    ("exact-sssp", GRID, [1], {"gamma": 4, "lambda": 40}),
    ("exact-sssp", weighted((1, 2, 5)), [2], {}),
    ("multi-source", thin_graph(2), [3, 8], {"h": 9, "gamma": 3}),
    ("multi-source", GRID, [1, 7, 16], {"h": 2, "lambda": 40}),
]


def coq_setting(graph, model):
    """The arguments G, λ, f and w."""
    fan_out = model["sigma"] + 1
    width = min(3 * log_n(len(graph)), model["gamma"] - fan_out)
    capacity = "∞" if model["lambda"] is None else f"(Fin {model['lambda']})"
    return f"{coq_graph(graph)} {capacity} {fan_out} {width}"


def coq_hash(execution, n):
    """The run's hash, with its priorities numbered from 0, since Coq counts in unary."""
    mail = execution.entries("global")
    coefficients = [words[0] for _, to, kind, words in mail if (to, kind) == (2, "random")]
    shared = SharedHash(tuple(coefficients), _prime_above(2**16))
    columns = 1 << (n.bit_length() - 1)
    places = [divmod(shared(v), columns) for v in range(1, n + 1)]
    priorities = sorted({priority for priority, _ in places})
    table = [priorities.index(priority) * columns + root for priority, root in places]
    return f"(fun v => nth v {coq_list(table)} 0)"


@pytest.fixture(scope="module")
def executions():
    return [
        execute(protocol, graph, sources=sources, parameters=parameters)
        for protocol, graph, sources, parameters in RUNS
    ]


def test_the_schedules_are_those_of_real_runs(coq, executions):
    terms, expected = [], []
    for (protocol, graph, sources, parameters), execution in zip(RUNS, executions, strict=True):
        setting = coq_setting(graph, execution.records("header")[0]["model"])
        arguments = f"{setting} {coq_hash(execution, len(graph))}"
        if protocol == "exact-sssp":
            terms.append(f"shown (sssp_schedule {arguments} {sources[0] - 1})")
        else:
            indices = coq_list([source - 1 for source in sources])
            terms.append(f"shown (ssp_schedule {arguments} {parameters['h']} {indices})")
        messages = [
            (record["round"] - 1, sender - 1, receiver - 1)
            for record in execution.records("round")
            for sender, receiver, _, _ in record.get("global", ())
        ]
        expected.append((execution.end["round"] - 1, sorted(messages)))  # the last round only halts
    found = coq.evaluate(MODULES, terms, PREAMBLE + SHOWN)
    assert [(rounds, sorted(messages)) for rounds, messages in found] == expected


def test_some_of_these_runs_need_a_further_pass(executions):
    def repeats(execution):
        """In the barrier after a pass, a `down` has the word 1 if another pass follows."""
        routed = False
        for _, _, kind, words in execution.entries("global"):
            if kind == "down" and routed and words == [1]:
                return True
            routed = kind == "route" or (routed and kind != "down")
        return False

    assert sum(map(repeats, executions)) >= 3
