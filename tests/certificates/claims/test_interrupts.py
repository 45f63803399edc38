import os
import signal
import subprocess
from itertools import combinations

import pytest

from hybridsp.certificates.claims import solvers


def pigeons(holes):
    """Unsatisfiable, and far too hard to finish."""
    places = [[f"p{i}_{j}" for j in range(holes)] for i in range(holes + 1)]
    lines = [f"(declare-fun {name} () Bool)" for row in places for name in row]
    lines += [f"(assert (or {' '.join(row)}))" for row in places]
    for hole in zip(*places, strict=True):
        lines += [f"(assert (not (and {a} {b})))" for a, b in combinations(hole, 2)]
    return "\n".join(["(set-logic QF_UF)", *lines, "(check-sat)"])


@pytest.mark.parametrize("solver", ["z3", "cvc5"])
def test_ctrl_c_is_no_time_out(solver, monkeypatch):
    pytest.importorskip(solver)
    monkeypatch.setattr(solvers, "_IN_PROCESS_MILLISECONDS", 20)
    assert solvers.solve(pigeons(16), solver, 0.02) == ("unknown", {})
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(["sh", "-c", f"sleep 0.5; kill -INT {os.getpid()}"]) as sender:
        try:
            with pytest.raises(KeyboardInterrupt):
                solvers.solve(pigeons(16), solver)
        finally:
            sender.kill()
            signal.signal(signal.SIGINT, before)


def test_a_long_query_of_cvc5_gives_its_model(monkeypatch):
    pytest.importorskip("cvc5")
    monkeypatch.setattr(solvers, "_ask_cvc5", lambda *_: ("unknown", {}))
    text = "(set-logic QF_LRA)(declare-fun x () Real)(assert (= (* 4.0 x) 1.0))(check-sat)"
    assert solvers.solve(text, "cvc5") == ("sat", {"x": 0.25})
