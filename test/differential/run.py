"""Compares qel with the reference. A round is a few formulas on one database, made from a seed."""

import argparse
import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from generate import Generator, every_quantifier, every_signal
from product import FaultError, Product
from recordings import anchored_segments, every_recording, long_segments, short_segments
from smt import UndecidedError
from studies import Study
from trial import SEEK_PLANS, Trial

FORMULAS_IN_A_ROUND = 8


def random_formula(rng, deepest):
    extras, quantifiers = rng.choice(
        [(0, 0), (0.4, 0), (0.5, 0), (0.15, 1), (0, 1), (0, 2), (0, 3)]
    )
    return Generator(rng, extras, quantifiers).formula(
        rng.randint(1, 3 if quantifiers else deepest)
    )


def try_routes(trial, rng, use_z3):
    trial.check_sets(use_z3)
    plans = ["auto", "auto", "general", *SEEK_PLANS]
    trial.check_same_sets(trial.route("general" if trial.is_quantified else rng.choice(SEEK_PLANS)))
    trial.check_cohort(trial.route(rng.choice(plans)))
    trial.check_extraction(rng.choice(plans))
    module = rng.random() < 0.2
    route = trial.route(rng.choice(plans), module)
    if module:
        trial.check_same_sets(route)
        trial.check_cohort(route)
        trial.tally["shared objects"] += 1
    if use_z3:
        trial.check_witnesses(route, sample=3)
    elif not module:
        trial.check_cohort(route)


def try_anchored(trial, rng):
    trial.check_sets(use_z3=False, plan="search")
    for plan in ("auto", "fcfc"):
        trial.check_cohort(trial.route(plan))
    trial.check_same_sets(trial.route("fcfc"))
    if rng.random() < 0.3:
        trial.check_cohort(trial.route("auto", module=True))


def try_tiny(trial, _):
    trial.check_sets(use_z3=True)
    trial.check_cohort(trial.route("auto"))
    if trial.is_quantified:
        trial.check_same_sets(trial.route("general"))


def plan_round(arguments, seed, rng):
    """Its segments, its formulas, and how to try one."""
    if arguments.kind == "tiny":
        formulas = tiny_formulas(arguments.size)[seed * FORMULAS_IN_A_ROUND :][:FORMULAS_IN_A_ROUND]
        return [every_recording(2 + arguments.size)], formulas, try_tiny
    # Without a wide segment, a scanner may be compiled for 32 bits alone, which proves that it ran.
    wide = seed % 2 == 0
    if arguments.kind == "anchored":
        formulas = [Generator(rng).anchored() for _ in range(FORMULAS_IN_A_ROUND)]
        return anchored_segments(rng, wide), formulas, try_anchored
    if arguments.kind == "long":
        segments = long_segments(rng, wide)
    else:
        segments = short_segments(rng, 66 if arguments.kind == "short" else 600, wide)
    deepest = 3 if arguments.kind == "short" else 4
    formulas = [random_formula(rng, deepest) for _ in range(FORMULAS_IN_A_ROUND)]
    return segments, formulas, partial(try_routes, use_z3=arguments.kind == "short")


def tiny_formulas(size):
    return [f for n in range(1, size + 1) for f in every_signal(n) + every_quantifier(n)]


def play_round(arguments, seed):
    tally = Counter()
    if time.time() > arguments.deadline:
        return tally
    segments, formulas, attempt = plan_round(arguments, seed, random.Random(seed))
    recordings = [recording for segment in segments for recording in segment]
    with tempfile.TemporaryDirectory() as folder:
        product = Product(arguments.bin, Path(folder), random.Random(seed), tally)

        def play(what, check):
            try:
                check()
            except UndecidedError:
                tally["questions that Z3 left undecided"] += 1
            except FaultError as fault:
                tally["FAULTS"] += 1
                place = f"{arguments.kind} --seed {seed}, effort {product.effort}"
                print(f"{place}: {what}\n  {fault}", flush=True)

        product.load(segments)
        for index, formula in enumerate(formulas):
            rng = random.Random(f"{seed} {index}")
            trial = Trial(product, recordings, formula, rng, tally)
            tally["formulas"] += 1
            play(trial.source, partial(attempt, trial, rng))
        if arguments.kind not in ("tiny", "anchored"):
            study = Study(product, recordings, random.Random(f"{seed} study"), tally)
            play("a table", study.check_table)
            play("a protocol", study.check_attrition)
    return tally


def untried_routes(kind, tally):
    """Any two rounds of a random kind should have run all of these."""
    if kind == "anchored":
        return [route for route in ("sieves", "anchors with alternatives") if not tally[route]]
    widths = ["32-bit", "32-bit and 64-bit"]
    routes = (f"scans of {w} times, effort {e}" for w in widths for e in ("quick", "full"))
    return [route for route in routes if not tally[route]]


def parse_arguments():
    parser = argparse.ArgumentParser(prog="tools/dev differential", description=__doc__)
    parser.add_argument(
        "kind", choices=["short", "many", "long", "anchored", "tiny"], help="the recordings"
    )
    parser.add_argument("--bin", type=Path, default=Path("build/bin"), help="the folder of qel")
    parser.add_argument("--seed", type=int, default=0, help="the first round's")
    parser.add_argument("--rounds", type=int, default=200, help="the most to play")
    parser.add_argument("--size", type=int, default=2, help="operators in a tiny formula")
    parser.add_argument("--seconds", type=float, default=1e9, help="start no round after this")
    parser.add_argument("--jobs", type=int, help="default: one for each core")
    arguments = parser.parse_args()
    arguments.deadline = time.time() + arguments.seconds
    return arguments


def main():
    arguments = parse_arguments()
    seeds = range(arguments.seed, arguments.seed + arguments.rounds)
    if arguments.kind == "tiny":
        seeds = [s for s in seeds if s * FORMULAS_IN_A_ROUND < len(tiny_formulas(arguments.size))]
    with ProcessPoolExecutor(arguments.jobs) as pool:
        tally = sum(pool.map(partial(play_round, arguments), seeds), Counter())
    for kind, count in sorted(tally.items()):
        print(f"{count:10,}  {kind}")
    is_broad = arguments.kind != "tiny" and tally["formulas"] >= 2 * FORMULAS_IN_A_ROUND
    untried = untried_routes(arguments.kind, tally) if is_broad else []
    for route in untried:
        print(f"There were no {route}.")
    return 1 if tally["FAULTS"] or untried or not tally["formulas"] else 0


if __name__ == "__main__":
    sys.exit(main())
