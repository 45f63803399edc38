"""Whatever a user's code does, it gets a verdict or a clear error, and loses no file."""

import json
import math
import os
import subprocess
import sys
import tempfile
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from hybridsp.checkers import Checker, LogError, Premise, audit
from hybridsp.checkers.scratch import scratch_folder
from hybridsp.harness import inspect_log, run, why
from hybridsp.reference import InputError, Problem, ProgramError, blocks, protocol
from tests.checkers.doctor import Doctored
from tests.faults.catalog import real_log
from tests.support import command_line

HERE = "tests.harness.test_users_code"


class Mute(BaseException):
    def __str__(self):
        sys.exit()


def raiser(kind):
    def function(*_):
        raise kind

    return function


KINDS = [SystemExit, GeneratorExit, Mute, pytest.fail.Exception, ZeroDivisionError]
any_failure = pytest.mark.parametrize("fail", [*map(raiser, KINDS)], ids=[*map(repr, KINDS)])


def quiet(node):
    yield


def checker(base=Checker, **members):
    return type("Mine", (base,), {"name": "mine", "statement": "Lemma 1", **members})


@any_failure
def test_a_failure_of_any_kind_is_an_error_at_the_users_line(fail):
    def program(node):
        yield
        fail()

    def crowd(node):
        node.send_global(1, "x")
        yield

    line = r"test_users_code.py:\d+: "
    for each in (program, fail):
        with pytest.raises(ProgramError, match=line + "node 1"):
            run(each, "path:2")
    for key in ("stretch", "defaults", "round_bound", "refuses", "paper_lambda"):
        declared = protocol(**{"paper_lambda": lambda _: 1, key: fail})(quiet)
        with pytest.raises(InputError, match="in the declaration: .*" + line):
            run(declared, "path:2", parameters={"lambda": "paper"})
    with pytest.raises(InputError, match=line):
        run(protocol(problem=Problem("p", checker(), fail))(quiet), "path:2")
    with pytest.raises(InputError, match="in the adversary: .*" + line):
        run(crowd, "path:3", parameters={"gamma": 1}, adversary=fail)


@any_failure
def test_a_checker_that_fails_has_not_passed(fail):
    for base, hook in ((Checker, "start"), (Checker, "on_output"), (Premise, "on_end")):
        result = run(quiet, "path:2", checkers=[checker(base, **{hook: fail})], isolation="off")
        assert result.checks["mine"].status == "violated"
        assert "checker itself crashes" in result.checks["mine"].witness
    for method in ("__init__", "applies", "result"):
        with pytest.raises(ValueError, match="the checker Mine"):
            run(quiet, "path:2", checkers=[checker(**{method: fail})], isolation="off")


def test_ctrl_c_is_nobodys_fault():
    stop = raiser(KeyboardInterrupt)
    for each in (
        stop,
        protocol(defaults=stop)(quiet),
        protocol(checkers=checker(start=stop))(quiet),
    ):
        with pytest.raises(KeyboardInterrupt):
            run(each, "path:2")


@pytest.mark.parametrize(
    "text", ["import pytest; pytest.skip('no')", "def __getattr__(name): raise SystemExit(0)"]
)
def test_a_module_that_quits_is_an_error(cli, tmp_path, text):
    Path(f"{tmp_path.name}.py").write_text(text)
    done = cli("run", f"{tmp_path.name}.py:program", "path:2")
    assert done.status == 2
    assert ".py:1: S" in done.err


@pytest.mark.parametrize("defaults", [None, {"h": {1}}])
def test_defaults_are_a_dict_of_values(defaults):
    with pytest.raises(InputError, match="defaults must return"):
        run(protocol(defaults=lambda _: defaults)(quiet), "path:2")


@pytest.mark.parametrize("base", [Checker, Premise])
@pytest.mark.parametrize(
    "name", ["on_outputs", "onOutput", "_on_round", "round", "end", "on_start", "strat", "on_halt"]
)
def test_a_misspelt_hook_is_an_error(base, name):
    with pytest.raises(ValueError, match=f"has a method {name}, which nothing calls"):
        run(quiet, "path:2", checkers=[checker(base, **{name: lambda *_: None})], isolation="off")


def test_a_hook_that_yields_is_an_error():
    with pytest.raises(ValueError, match=r"Mine\.on_output has a yield"):
        run(quiet, "path:2", checkers=[checker(on_output=quiet)], isolation="off")


def borrow(lender):
    lender.on_loan()


def test_helpers_may_look_like_hooks():
    class Base(Checker):
        name = statement = "mine"

        def on_rounds(self):
            self.count()

        def on_sent(self):
            self.count()

        def round_bound(self):
            return 1

        def on_each(self, _):
            self.count()

        on_output = on_each

    class Direct(Base):
        @cache  # noqa: B019
        def _both(self):
            return [self.on_rounds() for _ in (1, 2)]

        table = (Base.on_sent,)

    class Dynamic(Base):
        def on_end(self, end):
            getattr(self, f"on_{'sent'.lower()}")()

    class Sibling(Base):
        pass

    class Lender(Checker):
        name = statement = "mine"

        def on_loan(self):
            self.count()

        def on_end(self, end):
            borrow(self)

    for each in (Direct, Dynamic, Sibling, Lender):
        assert run(quiet, "path:2", checkers=[each]).checks["mine"].status == "holds"


def forgets_barrier(node):
    blocks.barrier(node)
    yield


def uses_the_generator(node):
    yield
    return blocks.aggregate_and_broadcast(node, ("sum", 1))[0]


def one_forgets(node):
    waiting = blocks.barrier(node)
    yield from waiting if node.id > 1 else [node.wait(), node.wait()] * 9


def forgets_a_clique_round(node):
    (yield from blocks.form_clique(node, True)).round(("x", 1))


@pytest.mark.parametrize(
    "program", [forgets_barrier, uses_the_generator, one_forgets, forgets_a_clique_round]
)
def test_a_block_needs_yield_from(program):
    with pytest.raises(ProgramError, match=r"test_users_code.py:\d+: node 1 .*'yield from'"):
        run(program, "path:3")


def test_blocks_take_numpy_integers_and_may_be_run_later():
    def program(node, number):
        me = number(node.id)
        later = blocks.aggregate_and_broadcast(node, ("sum", me))
        fly = yield from blocks.build_butterfly(node=node)
        least = yield from blocks.aggregate(node, fly, [(number(1), number(0), me)])
        trees = yield from blocks.set_up_trees(node, fly, [number(1)])
        heard = yield from blocks.multicast(node, trees, [(me,)])
        edges = {number(1): number(2)} if node.id == 2 else {}
        yield from blocks.multi_aggregate(node, trees, edges, {number(0): me})
        yield from blocks.flood(node, "f", node.tokens([("t", me)]), number(2))
        yield from blocks.explore(node, np.True_, number(2))
        cluster = yield from blocks.form_clusters(node, number(2))
        yield from blocks.route_tokens(node, cluster, [("r", me, me)], lambda v: [number(v)])
        cell = ((me + 1, number(0)) if me < node.n else None), (me,)
        yield from blocks.jump_pointers(node, {number(0): cell}, length=number(node.n))
        yield from blocks.disseminate(node, [("d", me)], radius=number(9))
        return least, list(heard), (yield from later)

    plain, numpy = (run(lambda v, t=t: program(v, t), "path:6") for t in (int, np.int64))
    assert (numpy.verdict, numpy.outputs) == ("holds", plain.outputs)
    with pytest.raises(ProgramError, match="this block takes integers"):
        run(lambda node: (yield from _with_packet(node, (1, 0, 0.5))), "path:3")


def _with_packet(node, packet):
    yield from blocks.aggregate(node, (yield from blocks.build_butterfly(node)), [packet])


class Odd(Checker):
    name = statement = "odd"

    def on_end(self, end):
        self.count(np.int64(1), math.nan)
        self.within(math.inf, math.inf)
        self.within(0, 10**400)
        self.run.figures |= {
            "numpy": np.int64(3),
            "array": np.arange(2),
            "nan": [math.nan, -math.inf],
            "half": Fraction(1, 2),
            "set": {1},
            "pairs": {(1, 2): 3},
            "huge": 10**400,
            7: 7,
        }


def test_odd_figures_and_margins_become_json(cli):
    command = ("run", "bellman-ford", "path:3", "--checker", f"{HERE}:Odd", "--log", "log")
    summary = json.loads(cli(*command, "--json").out, parse_constant=pytest.fail)
    figures = [summary[key] for key in ("numpy", "array", "nan", "half", "set", "pairs", "7")]
    assert figures == [3, [0, 1], [None, None], 0.5, "{1}", "{(1, 2): 3}", 7]
    assert summary["checks"][-1]["margin"] is None
    assert cli(*command, "-v").status == 0
    assert cli("report", "log", "--out", "page", "--checker", f"{HERE}:Odd").status == 0


def test_a_margin_that_is_no_number_does_not_hold():
    wordy = checker(on_end=lambda self, _: self.count(1, "wide"))
    assert run(quiet, "path:2", checkers=[wordy]).verdict == "violated"


@pytest.mark.parametrize("value", [1e308, 10**400], ids=["float", "integer"])
def test_an_absurd_parameter_gets_a_verdict(cli, value):
    log = Doctored.load(real_log("skeleton-spanner", "path:4"))
    log.header["parameters"]["h"] = value
    Path("log").write_bytes(log.to_bytes())
    for command in ("check log -v", "check log --json", "report log --out page"):
        assert cli(*command.split()).status == 1


def crashes(node):
    node.broadcast("x", node.id)
    yield
    node.note("seen", len(node.receive("x")))
    return 1 // (node.id - 2)


@pytest.mark.parametrize("log", ["log.jsonl", "log.zst"])
def test_the_log_of_a_crash_can_be_inspected_but_gets_no_verdict(cli, log):
    assert cli("run", f"{HERE}:crashes", "path:3", "--log", log).status == 2
    events = [(each.round, each.action) for each in inspect_log(log, nodes=2)]
    assert events == [(1, "sent"), (2, "received"), (2, "received"), (2, "noted")]
    assert len(why(log, 2)) == 1
    done = cli("check", log)
    assert (done.status, done.out) == (2, "")
    assert "no verdict, since its program crashed (test_users_code.py:" in done.err


def test_an_output_that_cannot_be_logged_leaves_a_sound_log(tmp_path):
    def program(node):
        yield
        return [1, object()]

    with pytest.raises(ProgramError, match="cannot be logged"):
        run(program, "path:2", log=tmp_path / "log")
    with pytest.raises(LogError, match="no verdict"):
        audit(tmp_path / "log")


def test_fuzz_tells_how_to_inspect_a_crash(cli):
    out = cli("fuzz", f"{HERE}:crashes", "--seed", 1, "--examples", 5).out
    command = out.partition("look inside it with: hybridsp ")[2].splitlines()[0]
    assert "sent to" in cli(*command.split()).out


def test_why_refuses_swapped_rounds(cli):
    cli("run", "bellman-ford", "path:6", "--log", "log")
    log = Doctored.load(Path("log").read_bytes())
    first, second = (log.round(r) for r in (2, 3))
    first["round"], second["round"] = 3, 2
    Path("log").write_bytes(log.to_bytes())
    assert "out of order" in cli("inspect", "log", "--why", 6).err


@pytest.mark.parametrize(
    "command",
    [
        "run kept.py:program g.txt --log kept.py",
        "run kept.py:program g.txt --log link",
        "run bellman-ford g.txt --checker kept:C --output kept.py",
        "run bellman-ford g.txt --log twin",
        "report log --protocol kept:program --out kept.py",
        "report log --out ./log",
        "run bellman-ford g.txt --log loop",
        "run bellman-ford g.txt --output loop/x",
        "report log --out loop",
    ],
)
def test_no_output_replaces_an_input(cli, command):
    files = {"kept.py": "def program(node): yield", "g.txt": "1 2\n", "log": "{}"}
    for name, text in files.items():
        Path(name).write_text(text)
    os.symlink("kept.py", "link")
    os.symlink("loop", "loop")
    os.link("g.txt", "twin")
    done = cli(*command.split())
    assert (done.status, done.err[:19]) == (2, "error: cannot write")
    assert {name: Path(name).read_text() for name in files} == files


@pytest.mark.parametrize(
    "command", ["fuzz --examples 3", "sweep --sizes 2,3 --seeds 1 --jobs 2 --no-plots"]
)
def test_a_print_into_a_closed_pipe_is_no_crash(tmp_path, command):
    (tmp_path / "talk.py").write_text("def program(node):\n    print('x', flush=True)\n    yield")
    reader, writer = os.pipe()
    os.close(reader)
    words = command_line(*command.split(), "talk:program")
    done = subprocess.run(words, stdout=writer, stderr=writer, cwd=tmp_path)
    os.close(writer)
    assert done.returncode == 0


def test_a_later_run_clears_only_our_abandoned_folders(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (tmp_path / "hybridsp-notes").mkdir()
    script = "import os, hybridsp.harness as h\n"
    script += "h.run('bellman-ford', 'path:20', progress=lambda _: os._exit(9))"
    with scratch_folder() as in_use:
        assert subprocess.run([sys.executable, "-c", script]).returncode == 9
        assert len(os.listdir()) == 3
        assert cli("run", "bellman-ford", "path:2").status == 0
        assert set(os.listdir()) == {"hybridsp-notes", in_use.name}
    assert os.listdir() == ["hybridsp-notes"]


@pytest.mark.parametrize("method", ["write_csv", "report"])
def test_a_run_replaces_neither_its_graph_nor_its_log(tmp_path, method):
    graph, log = tmp_path / "g.txt", tmp_path / "log"
    graph.write_text("1 2\n")
    result = run("bellman-ford", graph, log=log)
    for file in (graph, log):
        before = file.read_bytes()
        with pytest.raises(InputError, match="that would replace"):
            getattr(result, method)(file)
        assert file.read_bytes() == before
