"""Programs that leave the model are caught, however often they have run before."""

import builtins
import math
import os

import pytest

from hybridsp.harness import run

SHARING = """
import builtins, collections, contextvars, dataclasses, functools, io, math, os, queue, threading
import numpy as np
from hybridsp.reference.tokens import memoised
{setup}
def program(node{default}):
    if node.id == {writer}:
        {write}
    yield
    if node.id == 3:
        return {read}
"""

HIDING_PLACES = {
    "module dict": ("D = {}", "D[1] = 7", "D.get(1)"),
    "rebound global": ("X = 0\ndef put():\n global X; X = 7", "put()", "X"),
    "new global": ("", "globals()[f'x{1}'] = 7", "globals().get(f'x{1}')"),
    "nested": ("D = {'a': ([], set())}", "D['a'][1].add(7)", "sorted(D['a'][1])"),
    "default": ("", "known.append(7)", "known[:1]"),
    "class attribute": ("class S: x = 0", "S.x = 7", "S.x"),
    "inherited list": ("class S: x = []\nclass T(S): pass", "T().x.append(7)", "T().x[:1]"),
    "slots": ("class S: __slots__ = ('x',)\ns = S()", "s.x = 7", "getattr(s, 'x', 0)"),
    "dataclass": ("@dataclasses.dataclass\nclass S: x: int = 0\ns = S()", "s.x = 7", "s.x"),
    "closure cell": (
        "def make():\n x = 0\n def f(y=0):\n  nonlocal x; x = y or x; return x\n return f\n"
        "f = make()",
        "f(7)",
        "f()",
    ),
    "function attribute": ("", "program.x = 7", "getattr(program, 'x', 0)"),
    "bound method": ("put = {}.setdefault", "put(1, 7)", "put(1, 0)"),
    "partial": ("f = functools.partial(dict.setdefault, {})", "f(1, 7)", "f(1, 0)"),
    "other module": ("import other", "other.D[1] = 7", "other.D.get(1)"),
    "function of another module": ("from other import put", "put(7)", "put(0)"),
    "late import": ("", "import late; late.D[1] = 7", "__import__('late').D.get(1)"),
    "cached singleton": ("@functools.cache\ndef d(): return {}", "d()[1] = 7", "d().get(1)"),
    "impure cache": (
        "class Key(int): pass\n@functools.lru_cache(8)\ndef f(key): return key.id\n"
        "def ask(node):\n key = Key(); key.id = node.id; return f(key)",
        "ask(node)",
        "ask(node)",
    ),
    "array": ("A = np.zeros(3)", "A[1] = 7", "A[1]"),
    "bytearray": ("A = bytearray(3)", "A[1] = 7", "A[1]"),
    "ordered dict": ("D = collections.OrderedDict()", "D[1] = 7", "D.get(1)"),
    "drained queue": ("Q = queue.Queue()", "Q.put(7)", "Q.qsize() and Q.get()"),
    "thread local": ("L = threading.local()", "L.x = 7", "getattr(L, 'x', 0)"),
    "library attribute": ("", "math.stash = 7", "getattr(math, 'stash', 0)"),
    "builtins": ("", "builtins.stash = 7", "getattr(builtins, 'stash', 0)"),
    "environment": ("", "os.environ['stash'] = '7'", "os.environ.get('stash')"),
    "memoised result": (
        "@memoised\ndef f(tokens): return []",
        "f(node.tokens()).append(7)",
        "f(node.tokens())",
    ),
    "token table": ("", "node.tokens([('x', 7)])", "node.tokens().table.tokens"),
    "the model": ("", "vars(node.model)['x'] = 7", "vars(node.model).get('x')"),
}


@pytest.fixture(autouse=True)
def _tidy():
    yield
    for namespace in (vars(math), vars(builtins), os.environ):
        namespace.pop("stash", None)


def sharing(module, setup, write, read, writer=2):
    module("D = {}\ndef put(x): return D.setdefault(1, x)", "other")
    module("D = {}", "late", lazy=True)
    default = ", known=[]" * ("known" in write)
    text = SHARING.format(setup=setup, write=write, read=read, default=default, writer=writer)
    return module(text).program


@pytest.mark.parametrize("place", HIDING_PLACES)
def test_sharing_that_one_node_reads_is_caught_after_any_earlier_run(module, platform, place):
    program = sharing(module, *HIDING_PLACES[place], writer=4)
    assert run(program, "path:4", isolation="off").verdict == "holds"
    for _ in range(2):
        check = run(program, "path:4").checks["isolation"]
        assert (check.status, check.kind) == ("violated", "model")
        assert (check.round, check.nodes) == (2, (3,))


@pytest.mark.parametrize("writer", [2, 4])
def test_state_that_cannot_be_reset_is_caught_at_first_and_then_named(module, writer):
    program = sharing(module, "V = contextvars.ContextVar('v')", "V.set(7)", "V.get(0)", writer)
    assert run(program, "path:4").checks["isolation"].status == "violated"
    assert "through V, which isolation cannot" in run(program, "path:4").audit.figures["accepted"]


def test_a_database_in_memory_is_caught_at_first_and_then_named(module):
    setup = "import sqlite3\nDB = sqlite3.connect(':memory:')"
    write, read = "DB.execute('pragma user_version = 7')", "DB.execute('pragma user_version')"
    program = sharing(module, setup, write, f"{read}.fetchone()")
    assert run(program, "path:4").checks["isolation"].status == "violated"
    assert "through DB, which isolation cannot" in run(program, "path:4").audit.figures["accepted"]


def test_a_maximum_in_a_place_that_is_not_found_is_caught(module):
    mine = module("""
        import logging
        def program(node):
            place = logging.getLogger(__file__)
            place.top = max(getattr(place, "top", 0), node.id)
            yield
            return place.top
    """)
    assert run(mine.program, "path:4").checks["isolation"].status == "violated"


def test_the_witness_leaves_out_what_another_program_has_changed(module):
    mine = module("""
        CALLS, SEEN = 0, []
        def other(node):
            global CALLS
            CALLS += 1
            yield
        def program(node):
            SEEN.append(node.id)
            yield
            return len(SEEN)
    """)
    run(mine.other, "path:2")
    assert "have changed SEEN, which" in run(mine.program, "path:2").checks["isolation"].witness


def test_a_sample_names_the_state_that_other_nodes_may_have_read(module, monkeypatch):
    monkeypatch.setattr("hybridsp.harness.isolation.check.SAMPLE", 2)
    result = run(sharing(module, *HIDING_PLACES["module dict"]), "path:4", isolation="sample")
    assert result.checks["isolation"].status == "holds"
    assert "though nodes have changed D" in result.audit.figures["accepted"]


CHANCES = {
    "clock": ("import time", "int(time.time()) // 1000", "the clock"),
    "imported clock": ("from time import perf_counter as t", "int(t()) % 2", "the clock"),
    "date": ("from datetime import datetime", "datetime.now().day", "the clock"),
    "random": ("import random", "random.random() < 0.5", "the global random"),
    "seeded": ("import random; random.seed(1)", "random.randrange(2)", "the global random"),
    "numpy": ("import numpy as np; np.random.seed(1)", "np.random.randint(2)", "numpy's global"),
    "generator": ("import numpy as np; R = np.random.default_rng(1)", "R.random()", "generator"),
    "formatted date": ("import time", "time.strftime('%j')", "the clock"),
    "secrets": ("import secrets", "secrets.randbelow(2**40)", "the system's"),
    "unseeded": ("import random", "random.Random().random()", "the system's"),
    "unseeded numpy": ("import numpy as np", "np.random.default_rng().random()", "the system's"),
    "instance": ("import random; R = random.Random(1)", "R.random()", "generator"),
}


@pytest.mark.parametrize("source", CHANCES)
def test_one_draw_from_outside_the_model_is_caught(module, platform, source):
    setup, draw, named = CHANCES[source]
    check = run(sharing(module, setup, "pass", draw), "path:4").checks["isolation"]
    assert (check.status, check.nodes) == ("violated", (3,))
    assert named in check.witness


def test_the_witness_names_the_first_round_both_messages_the_line_and_the_state(module, platform):
    mine = module("""
        SEEN = []
        def program(node):
            yield
            SEEN.append(node.id)
            if node.id > 2:
                node.send_global(1, "count", len(SEEN))
            yield
            return len(SEEN)
    """)
    assert run(mine.program, "path:4").checks["isolation"].witness == (
        "In round 2, node 3 sends count(3) globally to node 1 in the run, but alone it sends "
        "count(1) globally to node 1 (mine.py:6). Nodes have changed SEEN, which they share."
    )


@pytest.mark.parametrize(
    ("action", "witness"),
    [
        ("node.note('n', len(D))", "notes n(2) in the run, but alone it notes n(1) (mine.py:4)"),
        ("node.broadcast_batch('b', node.tokens([('x', len(D))]))", "alone it sends b('x', 1)"),
        ("node.send_token(1, 't', ('x', len(D)))", "alone it sends t('x', 1) globally"),
        ("return node.tokens([('x', len(D))])", "alone it outputs [('x', 1)] (1 token)"),
        ("return len(D)", "outputs 2 in the run, but alone it outputs 1 (mine.py:4)"),
        ("len(D) > 1 and node.broadcast('b')", "sends b() to node 1 in the run, but alone it does"),
        ("len(D) > 1 or (yield)", "node 2 outputs None in the run, but alone it does not halt"),
    ],
)
def test_everything_that_a_node_does_is_compared(module, action, witness):
    mine = module(f"D = []\ndef program(node):\n D.append(0)\n {action}\n return\n yield")
    assert witness in run(mine.program, "path:2").checks["isolation"].witness


def test_a_closure_and_a_notebook_function_are_caught(platform):
    notebook = {"__name__": "__main__"}
    exec("D = {}\ndef program(node):\n D[node.id] = 1\n yield\n return len(D)", notebook)
    known = set()

    def closure(node):
        known.add(node.id)
        yield
        return len(known)

    for program in (notebook["program"], closure) * 2:
        assert run(program, "path:3").checks["isolation"].status == "violated"
    assert known == notebook["D"].keys() == {1, 2, 3}
