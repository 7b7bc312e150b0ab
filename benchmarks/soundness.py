"""Compare the prover, the checker and the evaluator on random claims.

    python benchmarks/soundness.py --count 100000 --seed 1 --jobs 2

The exit status is 1 if they disagree on any claim. ``--only NUMBER`` shows one claim again.
"""

from __future__ import annotations

import argparse
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from random_claims.claims import Claim, random_claim
from random_claims.comparison import Outcome, compare

VERDICTS = ("proved", "refuted", "undecided", "error")


def judge(seed: int, number: int) -> tuple[bool, Outcome]:
    claim = random_claim(seed, number)
    return claim.is_true, compare(claim.equation, claim.assumptions, claim.is_true, number)


def show(claim: Claim) -> str:
    return f"{claim.equation.lhs} = {claim.equation.rhs}  {', '.join(claim.assumptions)}"


def run(seed: int, numbers: range, jobs: int, list_undecided: bool) -> int:
    """Print each disagreement as it is found, then the counts; return how many there were."""
    counts: Counter[tuple[bool, str]] = Counter()
    faults = points = 0
    started = time.perf_counter()
    with ProcessPoolExecutor(jobs) as pool:
        outcomes = pool.map(partial(judge, seed), numbers, chunksize=25)
        for number, (is_true, outcome) in zip(numbers, outcomes, strict=True):
            counts[is_true, outcome.verdict] += 1
            points += outcome.points
            faults += outcome.fault is not None
            if remark := outcome.fault or (list_undecided and is_true and outcome.reason):
                print(f"{number}: {show(random_claim(seed, number))}\n    {remark}", flush=True)
    print(f"{'':8}" + "".join(f"{verdict:>11}" for verdict in VERDICTS))
    for is_true, label in ((True, "true"), (False, "mutated")):
        print(f"{label:8}" + "".join(f"{counts[is_true, verdict]:>11,}" for verdict in VERDICTS))
    print(f"{len(numbers):,} claims in {time.perf_counter() - started:.0f} s")
    print(f"proofs evaluated at {points:,} further points; {faults} disagreements")
    return faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=2000, help="how many claims")
    parser.add_argument("--seed", type=int, default=1, help="which series of claims")
    parser.add_argument("--jobs", type=int, default=None, help="processes; all cores by default")
    parser.add_argument("--only", type=int, metavar="NUMBER", help="just this claim of the series")
    parser.add_argument("--undecided", action="store_true", help="list true claims left undecided")
    options = parser.parse_args()
    numbers = range(options.count)
    if options.only is not None:
        numbers = range(options.only, options.only + 1)
        print(show(random_claim(options.seed, options.only)))
    raise SystemExit(1 if run(options.seed, numbers, options.jobs, options.undecided) else 0)


if __name__ == "__main__":
    main()
