"""Turn what the checkers found into the results of the checks.

A checker reports only what it saw. The rules here need all checkers at once, and may change
a finding. Each guards against one of three mistakes: a run that holds although it could
not be checked, a lemma that is blamed for a run it does not describe, and a bug excused as luck.
"""

from collections.abc import Sequence
from typing import get_args

from .core.checker import Check, Checker
from .core.run import Kind, Run, Violation, with_and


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
    """The result of each checker, and of `Form` if it is violated."""
    form = _check_form(run, checkers)
    for each in checkers:
        if each.kind not in get_args(Kind):  # a user's checker may mean something else by `kind`
            each.kind = "lemma"
        # Only `fail` means bad luck. A premise that raised an exception stays violated.
        if isinstance(each, Premise) and each.violation and each.violation.kind is None:
            each.first_bad_luck = each.violation
            each.violation = None
    _apply_declaration(run, checkers)
    answers = [each for each in checkers if each.kind == "answer"]
    if run.unknown_kind:
        _withdraw_findings(checkers, run.unknown_kind)
    elif run.replaced_step and not any(each.violation for each in answers):
        _withdraw_findings(checkers, run.replaced_step)
    if answers and not any(map(_has_read_outputs, answers)):
        run.accept("not checked: the outputs, in a run where no check read them", "run")
    if not run.built_in:
        _weigh_luck(checkers)
    reported = [*checkers, form] if form.violation else checkers
    return tuple(each.result() for each in reported)


def refuted_by(run: Run, checkers: Sequence[Checker]) -> tuple[str, ...]:
    """The paper's statements whose checks are violated. `Audit.blamed` says if that counts.

    A user's protocol may use our blocks in any way, so it refutes none. Where a statement fails as
    printed, the later failures follow from that one, and their statements are true once repaired.
    """
    failed = [each for each in checkers if run.built_in and each.is_ours() and each.violation]
    causes = [each for each in failed if each.refuted] or failed
    return tuple(sorted({statement for each in causes for statement in each.covers}))


def _has_read_outputs(check: Checker) -> bool:
    can_read = check.is_ours() or type(check).on_output is not Checker.on_output
    return bool(check.violation or check.first_bad_luck or (can_read and check.cases))


def _check_form(run: Run, checkers: Sequence[Checker]) -> Form:
    """If a checker gave up, and no other reports the same cause, the run must still not hold."""
    form = Form(run)
    reported = {str(each.violation) for each in checkers if each.violation}
    for each in checkers:
        if each.hooks_stopped and each.first_doubt and str(each.first_doubt) not in reported:
            form.violation = form.violation or each.first_doubt
    return form


def _withdraw_findings(checkers: Sequence[Checker], unknown: Violation) -> None:
    """A built-in protocol sent an unknown kind, or replaced a step and still answered rightly.

    Those messages may have done the work which a lemma or provenance check found missing. So these
    checks can no longer tell. The limits and the answers do not depend on what a message means.
    """
    for each in checkers:
        needs_meanings = each.is_ours() and (each.kind == "lemma" or each.follows_kinds)
        if needs_meanings and (each.violation or each.first_bad_luck):
            each.violation = each.first_bad_luck = None
            each.first_doubt = unknown


def _weigh_luck(checkers: Sequence[Checker]) -> None:
    """Decide what a failed premise means for a user's protocol.

    A suite says which of its checks rests on which premise. For a user's protocol the audit does
    not know that, so any failed premise excuses every check that could rest on luck. If none of
    those failed, the premise was not needed: it becomes vacuous, and the run can hold.
    """
    wrong = [each for each in checkers if each.violation and _rests_on_luck(each)]
    for each in checkers:
        if wrong and each.is_ours() and not each.hooks_stopped:
            each.look_further()
    premise = next((each for each in checkers if each.excuses and each.first_bad_luck), None)
    if premise and wrong:
        for each in wrong:
            found = each.violation
            if found and found.kind != "transcript":  # luck never makes a checker crash
                reason = f"the premise of {premise.name} failed: {premise.first_bad_luck}"
                each.first_bad_luck = Violation(f"{found}; but {reason}", found.nodes, found.round)
                each.violation = None
        return
    for each in checkers:
        # A user's ordinary checker that called `unlucky` stays unlucky, as its author asked.
        if each.first_bad_luck and (each.is_ours() or each.excuses):
            each.first_doubt = Violation(
                f"{each.first_bad_luck}, but the run did not need this premise"
            )
            each.first_bad_luck = None


def _rests_on_luck(check: Checker) -> bool:
    """An answer, the user's own lemma, or that the nodes halt at all. The model's limits do not."""
    is_own_lemma = check.kind == "lemma" and not check.is_ours()
    return check.kind == "answer" or is_own_lemma or check.name == "completion"


def _apply_declaration(run: Run, checkers: Sequence[Checker]) -> None:
    """Make the check of a user's own problem an answer check, and add the declaration's caveats."""
    declared = run.header.declared
    if missing := sorted(set(declared.checks) - {each.name for each in checkers}):
        noun = "checks" if len(missing) > 1 else "check"
        run.accept(
            f"not checked: the protocol's own {noun} {with_and(missing)}, "
            "which did not run because a log holds no code (see --checker)",
            "run",
        )
    if declared.problem:
        for each in checkers:
            if declared.checks and each.name == declared.checks[0]:
                each.kind = "answer"
        run.accept(
            f"not checked: that the problem {declared.problem!r} is defined correctly, "
            "since the protocol itself defines it"
        )
    elif run.problem is None:
        run.accept(
            "not checked: that the outputs solve a problem, since the protocol declares none", "run"
        )
