"""Hand SMT-LIB text to z3 or cvc5, and read the answer and the model."""

import ctypes
import json
import math
import re
import signal
import subprocess
import sys
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from fractions import Fraction
from functools import cache, partial
from importlib.util import find_spec
from threading import Thread
from typing import Any, Literal

Answer = Literal["sat", "unsat", "unknown"]
SolverName = Literal["z3", "cvc5"]
Model = Mapping[str, Fraction]
"""The constants' values. True is 1, irrationals are rounded, other sorts are numbered."""

_MOST_MILLISECONDS = 2**31 - 1
_IN_PROCESS_MILLISECONDS = 1000
_CONTEXT_BYTES = 24 * 2**20
_PR_SET_PDEATHSIG = 1
_CONSTANT = re.compile(r"\(declare-fun (\S+) \(\) (\w+)\)")


def solve(text: str, solver: SolverName = "z3", timeout: float = 300) -> tuple[Answer, Model]:
    """Solve exactly this text. Running out of time is "unknown"; Ctrl-C is raised as usual."""
    if timeout <= 0:
        return "unknown", {}
    return _SOLVERS[solver](text, math.ceil(min(timeout * 1000, _MOST_MILLISECONDS)))


def check_options(solver: str, timeout: float) -> None:
    if solver not in _SOLVERS:
        raise ValueError(f"unknown solver {solver!r}; choose z3 or cvc5")
    if solver == "cvc5" and find_spec("cvc5") is None:
        raise ValueError("cvc5 is not installed; run: pip install 'hybridsp[cvc5]'")
    if not timeout > 0:
        raise ValueError(f"the time-out must be a positive number of seconds, not {timeout}")


def _z3(text: str, milliseconds: int) -> tuple[Answer, Model]:
    """Solve in a thread, so that signals reach Python. z3 would answer Ctrl-C with "unknown"."""
    import z3

    _keep_memory()
    context = z3.Context()  # a fresh context forgets earlier queries
    job: Future[tuple[Answer, Model]] = Future()

    def work() -> None:
        if job.set_running_or_notify_cancel():
            try:
                job.set_result(_ask_z3(context, text, milliseconds))
            except BaseException as error:
                job.set_exception(error)

    try:
        Thread(target=work).start()
        while not job.done():
            wait([job], 0.1)  # short, since a signal to another thread does not end the wait
    finally:
        while not (job.cancel() or job.done()):
            context.interrupt()
            wait([job], 0.01)
    return job.result()


@cache
def _keep_memory() -> None:
    """Allocate and free one large block, after which glibc reuses a z3 context's memory.

    Otherwise each context fetches it from the system, which is 3/4 of a small query's time.
    """
    bytes(_CONTEXT_BYTES)


def _ask_z3(context: Any, text: str, milliseconds: int) -> tuple[Answer, Model]:
    import z3

    solver = z3.SimpleSolver(ctx=context)
    if "(set-logic QF_NRA)" in text:
        solver = z3.SolverFor("QF_NRA", ctx=solver.ctx)
    solver.set(timeout=milliseconds, ctrl_c=False)
    solver.from_string(text)
    answer = solver.check()
    if answer != z3.sat:
        return "unsat" if answer == z3.unsat else "unknown", {}
    found = solver.model()
    model = {}
    opaque: dict[str, int] = {}
    sorts = {"Bool": z3.BoolSort, "Int": z3.IntSort, "Real": z3.RealSort}
    for name, sort in _CONSTANT.findall(text):
        constant = z3.Const(name, sorts.get(sort, partial(z3.DeclareSort, sort))(solver.ctx))
        value = found.eval(constant, model_completion=True)
        if sort not in sorts:
            model[name] = Fraction(opaque.setdefault(value.sexpr(), len(opaque)))
        elif sort == "Bool":
            model[name] = Fraction(z3.is_true(value))
        else:
            rational = value.approx(20) if z3.is_algebraic_value(value) else value
            model[name] = Fraction(rational.as_string())
    return "sat", model


def _cvc5(text: str, milliseconds: int) -> tuple[Answer, Model]:
    """Ctrl-C cannot stop cvc5, so a long query starts again in a process that can be killed."""
    answer, model = _ask_cvc5(text, min(milliseconds, _IN_PROCESS_MILLISECONDS))
    if answer != "unknown" or milliseconds <= _IN_PROCESS_MILLISECONDS:
        return answer, model
    command = [sys.executable, "-P", __file__, str(milliseconds - _IN_PROCESS_MILLISECONDS)]
    child = subprocess.run(command, input=text.encode(), capture_output=True)
    if child.returncode:
        raise ChildProcessError(f"cvc5 exited with status {child.returncode} and no answer")
    answer, values = json.loads(child.stdout)
    return answer, {name: Fraction(value) for name, value in values.items()}


def _ask_cvc5(text: str, milliseconds: int) -> tuple[Answer, Model]:
    import cvc5

    terms = cvc5.TermManager()
    solver = cvc5.Solver(terms)
    symbols = cvc5.SymbolManager(terms)
    solver.setOption("produce-models", "true")
    solver.setOption("strict-parsing", "true")
    solver.setOption("tlimit-per", str(milliseconds))
    parser = cvc5.InputParser(solver, symbols)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "query")
    answer = ""
    while not (command := parser.nextCommand()).isNull():
        answer = command.invoke(solver, symbols).strip()
    if answer != "sat":
        return "unsat" if answer == "unsat" else "unknown", {}
    model = {}
    opaque: dict[str, int] = {}
    for symbol in symbols.getDeclaredTerms():
        if symbol.getSort().isUninterpretedSort():
            number = opaque.setdefault(str(solver.getValue(symbol)), len(opaque))
            model[symbol.getSymbol()] = Fraction(number)
        elif not symbol.getSort().isFunction():
            value = solver.getValue(symbol)
            if value.isRealAlgebraicNumber():
                value = value.getRealAlgebraicNumberLowerBound()
            model[symbol.getSymbol()] = Fraction(value.toPythonObj())
    return "sat", model


_SOLVERS: dict[str, Callable[[str, int], tuple[Answer, Model]]] = {"z3": _z3, "cvc5": _cvc5}

if __name__ == "__main__":  # the process that `_cvc5` starts
    if sys.platform == "linux":  # end with the parent, even if that is killed
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    outcome = _ask_cvc5(sys.stdin.buffer.read().decode(), milliseconds=int(sys.argv[1]))
    print(json.dumps(outcome, default=str))
