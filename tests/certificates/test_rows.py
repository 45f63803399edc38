from hybridsp.certificates.rows import measure
from hybridsp.checkers import Checker
from hybridsp.harness import run
from hybridsp.reference import protocol


class Paths(Checker):
    name, statement = "paths", "Lemma 1: there are many paths"

    def on_end(self, end):
        self.run.figures["paths"] = 10**400


@protocol(checkers=[Paths], figures=["paths"])
def idle(node):
    yield


def test_a_figure_that_no_float_holds_is_kept_as_text():
    audit = run(idle, "path:2", isolation="off").audit
    assert measure(audit).figures == {"paths": "1.000000e+400"}
