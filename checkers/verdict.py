"""From what the checkers found to the results: whose fault a departure is, and what is excused."""

from collections.abc import Sequence
from typing import get_args

from .core.checker import Check, Checker
from .core.run import Kind, Run, Violation


class Premise(Checker):
    """An event that a protocol needs, and that fails only by bad luck. It never sees an output.

    Judge it from the graph and the draws, and call `fail` if it did not happen. A wrong answer of
    that run is then unlucky. A right one still holds.
    """

    excuses = True


class Form(Checker):
    """The log has the form that the checks need in order to follow it.

    It is listed only when it is violated: a departure has stopped a check of another kind, and no
    other check reports it.
    """

    name = "form"
    statement = "Transcript: every check can follow the log"
    kind = "transcript"


def conclude(run: Run, checkers: Sequence[Checker]) -> tuple[Check, ...]:
    """The results. A check that was stopped never lets the run hold."""
    form, reported = Form(run), {str(each.violation) for each in checkers if each.violation}
    for each in checkers:
        if each.kind not in get_args(Kind):  # a user's checker may mean something else by `kind`
            each.kind = "lemma"
        if each.hooks_stopped and each.first_doubt and str(each.first_doubt) not in reported:
            form.violation = form.violation or each.first_doubt
        if isinstance(each, Premise) and each.violation and each.violation.kind is None:
            each.first_bad_luck, each.violation = each.violation, None
    _accept_declared(run, checkers)
    if run.unknown_kind:
        _withhold(checkers, run.unknown_kind)
    if not run.built_in:
        _weigh_luck(checkers)
    return tuple(each.result() for each in (*checkers, *[form] * bool(form.violation)))


def _withhold(checkers: Sequence[Checker], unknown: Violation) -> None:
    """With messages of an unknown kind, the audit cannot say what the nodes did or knew."""
    for each in checkers:
        is_blind = each.is_ours() and (each.kind == "lemma" or each.follows_kinds)
        if is_blind and (each.violation or each.first_bad_luck):
            each.violation, each.first_bad_luck, each.first_doubt = None, None, unknown


def _weigh_luck(checkers: Sequence[Checker]) -> None:
    """The audit cannot know what a user's protocol needs, so luck matters only if it went wrong."""
    failed = next((each for each in checkers if each.excuses and each.first_bad_luck), None)
    wrong = [each for each in checkers if each.violation and _rests_on_luck(each)]
    if failed and wrong:
        for each in wrong:
            if (found := each.violation) and (found.kind != "transcript"):
                text = f"{found}; but the premise of {failed.name} failed: {failed.first_bad_luck}"
                each.violation, each.first_bad_luck = (
                    None,
                    Violation(text, found.nodes, found.round),
                )
        return
    for each in checkers:
        if each.first_bad_luck and (each.is_ours() or each.excuses):
            each.first_doubt = Violation(f"{each.first_bad_luck}, though no answer suffered")
            each.first_bad_luck = None


def _rests_on_luck(check: Checker) -> bool:
    """An answer, the user's own lemma, or that the nodes halt at all."""
    is_own_lemma = check.kind == "lemma" and not check.is_ours()
    return check.kind == "answer" or is_own_lemma or check.name == "completion"


def _accept_declared(run: Run, checkers: Sequence[Checker]) -> None:
    """Say what the verdict leaves to the protocol's own checks, or to none."""
    declared = run.header.declared
    if missing := sorted(set(declared.checks) - {each.name for each in checkers}):
        run.accept(f"the protocol's own checks {', '.join(missing)} did not run (see --checker)")
    if declared.problem:
        for each in checkers:
            each.kind = "answer" if [each.name] == declared.checks[:1] else each.kind
        run.accept(
            f"the problem {declared.problem}, its inputs and its check are the protocol's own"
        )
    elif run.problem is None:
        run.accept("the protocol declares no problem, so no built-in check reads outputs")
