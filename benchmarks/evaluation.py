"""Term insurance plus temporary annuity for a million (age, term) pairs, three ways.

    pip install -e '.[bench]' && python benchmarks/evaluation.py

Each time is the least CPU time of several runs. moivre's includes its input checks and the
computing of every value from the table; the other two start from finished commutation columns.
"""

import time

import numpy as np
import pyliferisk

import moivre

POLICIES = 1_000_000
RATE = 0.04
FORMULA = r"A^1_{x:\overline{n}|} + \ddot a_{x:\overline{n}|}"


def best_of(runs, compute):
    times = []
    for _ in range(runs):
        start = time.process_time()
        result = compute()
        times.append(time.process_time() - start)
    return min(times), np.asarray(result)


def main():
    random = np.random.default_rng(0)
    ages, terms = random.integers(20, 66, POLICIES), random.integers(1, 31, POLICIES)
    q = moivre.evaluate("q_x", table="cso1980-male", x=np.arange(100))

    survivors = np.append(1, np.cumprod(1 - q))
    discount = (1 + RATE) ** -np.arange(101.0)
    D = survivors * discount
    N = D[::-1].cumsum()[::-1]
    M = np.append(-np.diff(survivors) * discount[1:], 0)[::-1].cumsum()[::-1]

    def by_columns():
        ends = ages + terms
        return (M[ages] - M[ends] + N[ages] - N[ends]) / D[ages]

    peer = pyliferisk.Actuarial(nt=(0, *(1000 * q).tolist()), i=RATE)
    pairs = list(zip(ages.tolist(), terms.tolist(), strict=True))

    def by_pyliferisk():
        return [pyliferisk.Axn(peer, x, n) + pyliferisk.aaxn(peer, x, n) for x, n in pairs]

    def by_moivre():
        return moivre.evaluate(FORMULA, table="cso1980-male", rate=RATE, x=ages, n=terms)

    ours, values = best_of(15, by_moivre)
    bare, expected = best_of(15, by_columns)
    theirs, peer_values = best_of(3, by_pyliferisk)
    np.testing.assert_allclose(values, expected, rtol=1e-12)
    np.testing.assert_allclose(values, peer_values, rtol=1e-12)
    print(f"moivre      {1000 * ours:7.1f} ms")
    print(f"bare NumPy  {1000 * bare:7.1f} ms   moivre takes {ours / bare:.2f} times as long")
    print(f"pyliferisk  {1000 * theirs:7.1f} ms   moivre is {theirs / ours:.0f} times faster")


if __name__ == "__main__":
    main()
