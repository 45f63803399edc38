"""The Coq model of dissemination has the messages of real runs, and the checkers' cost formulas.

Coq cannot compute with real numbers. So these tests run the very text of the definitions with
floating-point numbers in their place. Coq numbers the nodes and rounds from 0, and the code from 1.
"""

import math
import re
from collections import defaultdict
from fractions import Fraction

import pytest
from scipy.stats import binom

from hybridsp.certificates.theory import sources
from hybridsp.certificates.theory.table import text_of
from hybridsp.harness import predict
from hybridsp.reference.model import OVERFLOW_PER_ROUND, default_gamma, pace
from tests.certificates.theory.test_phase_ties import coq_list
from tests.certificates.theory.test_schedule_ties import PREAMBLE, global_messages
from tests.support import execute

FLOATS = """
Set Warnings "-inexact-float".
From Coq Require Uint63.
From Coq Require Import ZArith PrimFloat.
Local Open Scope nat_scope.
Notation R := float.
Delimit Scope float_scope with R.
Definition real (n : nat) := of_uint63 (Uint63.of_Z (Z.of_nat n)).
Coercion real : nat >-> float.
Notation "/ a" := (1 / a)%R : float_scope.
Definition Rmin (a b : R) := if (a <? b)%R then a else b.
Definition Rmax (a b : R) := if (a <? b)%R then b else a.
Definition ln (a : R) := let b := Nat.iter 12 sqrt a in let t := ((b - 1) / (b + 1))%R in
  (8192 * (t + t * t * t / 3 + t * t * t * t * t / 5))%R.
Definition ceiling (a : R) := count_below 4000 (fun i => (i <? a)%R).
(* Pr[Bin(N, p) >= b] and how many later values are too likely, from mass = Pr[Bin(N, p) = b]. *)
Fixpoint tails (left : nat) (N b p mass risk : R) := match left with
  | 0 => (mass, 0)
  | S rest => let next := (mass * (N - b) / (b + 1) * p / (1 - p))%R in
      let (tail, likely) := tails rest N (b + 1)%R p next risk in
      ((mass + tail)%R, if (risk <? tail)%R then S likely else 0)
  end.
Definition most (N : nat) (p : R) (cases : nat) (risk : R) :=
  snd (tails N N 0%R p (Nat.iter N (fun mass => mass * (1 - p)) 1)%R (risk / cases)%R).
"""
COMPUTED = """
constants doublings reach seeding_rate default_x default_radius delay_window most_owned queued
balancing multiplying holds other_than seeding_start seeds_of seeds sharing flooding_rounds
dissemination most_copies most_seeds phase_of multiplying_cost seeding_cost dissemination_cost
seeding_up_to cost_up_to most_marks most_near skeleton_cost distances_cost closest_cost
exact_apsp_cost approx_apsp_cost search_for most_members clique_cost bcc_cost
"""


def in_floats():
    """The sections of the three files, with only those definitions that can be computed."""
    text = "".join(
        text_of(sources(), f"Definitions{name}") for name in ("Tokens", "Apsp", "Clique")
    )
    sentences = re.split(r"\.\s+", re.sub(r"\(\*.*?\*\)", "", text, flags=re.S))
    wanted = rf"(Section|End|Variables|Local Notation|\w+ ({'|'.join(COMPUTED.split())}))\s"
    kept = [f"{sentence}.\n" for sentence in sentences if re.match(wanted, sentence)]
    return FLOATS + PREAMBLE + "".join(kept)


def coq_constants(n, parameters):
    gamma = parameters.get("gamma", default_gamma(n))
    capacity = f"(Fin {parameters['lambda']})" if "lambda" in parameters else "∞"
    reals = (max(8, 2 * math.log(n)), parameters.get("failure", 0.01), 1e-9, OVERFLOW_PER_ROUND)
    floats = " ".join(f"{value}%R" for value in reals)
    return f"(Build_constants {pace(n, gamma)} {gamma} {capacity} {floats})"


def coins_of(run, n):
    """The owners, the places of the copies, and each node's seed targets, as the run drew them."""
    defined = [token for record in run.records("tokens") for token in record["new"]]
    rank = [sorted(defined).index(token) for token in defined]
    sent = defaultdict(list)
    for sender, target, kind, number in run.entries("global_tokens"):
        sent[kind].append((sender - 1, rank[number], target - 1))
    owner, _, first = zip(*sorted(sent["balance"], key=lambda each: each[1]), strict=True)
    places = [list(first)]
    while sent["copy"]:
        copies = 2 * len(places[-1])
        queues = defaultdict(list)
        for sender, token, target in sent["copy"][:copies]:
            queues[sender, token].append(target)
        del sent["copy"][:copies]
        phase = len(places)
        places.append([queues[places[-1][i // 2], i >> phase].pop(0) for i in range(copies)])
    seeds = [[[] for _ in owner] for _ in range(n)]
    for sender, token, target in sent["seed"]:
        seeds[sender][token].append(target - (target > sender))
    return list(owner), places, seeds


def test_a_dissemination_has_the_messages_and_the_rounds_of_the_real_run(coq):
    cases = [(24, {"k": 3}), (12, {"k": 20, "placement": "one"}), (10, {"k": 12, "lambda": 20})]
    cases += [(18, {"k": 4, "gamma": 19}), (9, {"k": 0})]
    runs = [execute("token-dissemination", f"path:{n}", parameters=given) for n, given in cases]
    terms = []
    for (n, given), run in zip(cases, runs, strict=True):
        owner, places, seeds = map(coq_list, coins_of(run, n) if given["k"] else ([], [], []))
        terms.append(
            f"let targets v t : list nat := nth t (nth v {seeds} []) [] in "
            f"let run := dissemination {n} {coq_constants(n, given)} {given['k']} "
            f"(at_index {owner}) (fun p => at_index (nth p {places} [])) (fun v => "
            "(fun t j => j <? length (targets v t), fun t => at_index (targets v t))) in "
            "(listed run, duration run)"
        )
    values = coq.evaluate("DefinitionsSchedule", terms, in_floats())
    for run, (messages, rounds) in zip(runs, values, strict=True):
        assert sorted(messages) == global_messages(run)
        assert rounds == run.end["round"] - 1


def test_the_cost_formulas_are_those_of_the_checkers(coq):
    terms, bounds = [], []
    for n, given in [(64, {}), (100, {"lambda": 200}), (150, {"gamma": 200, "failure": 1e-6})]:
        setting = f"{n} {coq_constants(n, given)}"
        for k in (1, 20, 300):
            tokens = given | {"k": k, "placement": "one"}
            bounds.append(predict("token-dissemination", f"path:{n}", parameters=tokens).bound)
            terms.append(f"dissemination_cost {setting} {k} {k}")
        for protocol in ("exact-apsp", "approx-apsp", "eps-apsp"):
            prediction = predict(protocol, f"path:{n}", parameters=given, crossover=False)
            h = prediction.parameters["h"]
            sample = f"{setting} {prediction.parameters['x']}%R {min(2 * h, n - 1)}"
            formulas = {
                "exact-apsp": f"exact_apsp_cost {sample} {h}",
                "approx-apsp": f"approx_apsp_cost {sample} (Nat.max {h} (div_up {n} {h}))",
                "eps-apsp": f"approx_apsp_cost {sample} (search_for {n} {h} 1%R 0.5%R)",
            }
            bounds.append(prediction.bound)
            terms.append(formulas[protocol])
        prediction = predict("bcc-sssp", f"path:{n}", parameters=given, crossover=False)
        cost = "bcc_cost {} {x}%R {h} {cap}".format(setting, **prediction.parameters)
        bounds.append(divmod(prediction.bound, 1000))  # Coq cannot print a large unary number
        terms.append(f"let cost := {cost} in (cost / 1000, cost mod 1000)")
    assert coq.evaluate("DefinitionsSchedule", terms, in_floats()) == bounds


@pytest.mark.parametrize("n", [2, 3, 5, 16, 64, 1000, 10**6, 10**9])
@pytest.mark.parametrize("times", [1, 2, 16])
def test_the_pace_is_suitable(n, times):
    """The premises of `suitable` in DefinitionsTokens.v, at the default γ and above."""
    gamma = times * default_gamma(n)
    sigma = pace(n, gamma)
    room = gamma - (sigma + 1)
    assert 1 <= sigma <= room
    assert n * binom.sf(room, n * sigma, 1 / n) <= OVERFLOW_PER_ROUND
    assert n * binom.sf(room, n - 1, min(1, sigma / (n - 1))) <= OVERFLOW_PER_ROUND


@pytest.mark.parametrize("n", [2, 9, 64, 500, 20_000])
@pytest.mark.parametrize("protocol", ["exact-apsp", "approx-apsp", "eps-apsp"])
def test_the_default_h_and_x_are_tuned(protocol, n):
    """The clauses of `tuned` in DefinitionsApsp.v, in exact arithmetic."""

    def misses(x, h):
        return n * max(0, n - 1 - h) * (1 - 1 / Fraction(x)) ** h > Fraction("0.009")

    def is_below_polynomial(h):
        below = {"exact-apsp": h**3 < n**2, "approx-apsp": h**2 < n, "eps-apsp": 4 * h**2 < n}
        return below[protocol]

    chosen = predict(protocol, f"path:{n}", crossover=False).parameters
    h = chosen["h"]
    x = Fraction(str(chosen["x"]))
    assert not is_below_polynomial(h)
    assert is_below_polynomial(h - 1) or misses(2, h - 1)
    assert x >= 2
    assert not misses(x, h)
    assert h >= n - 1 or misses(x + Fraction("0.01"), h)


@pytest.mark.parametrize("n", [2, 9, 64, 500, 20_000])
def test_the_default_h_and_x_are_tuned_for_a_source(n):
    """The clauses of `tuned_for_source` in DefinitionsClique.v, in exact arithmetic."""

    def misses(x, h):
        return max(0, n - 1 - h) * (1 - 1 / Fraction(x)) ** h > Fraction("0.009")

    chosen = predict("bcc-sssp", f"path:{n}", crossover=False).parameters
    h = chosen["h"]
    x = Fraction(str(chosen["x"]))
    assert h**3 >= n
    assert (h - 1) ** 3 < n or misses(2, h - 1)
    assert x >= 2
    assert not misses(x, h)
    assert h >= n - 1 or misses(x + Fraction("0.01"), h)
