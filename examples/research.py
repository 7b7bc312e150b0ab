"""From an idea for a cover to its proved formulas and a plot of its reserve.

A family's need for cover rises while children arrive and falls as they leave. So let the sum
insured in year s of n be the arch (s + 1)(n - s), paid for by level premiums.

    python examples/research.py [reserve.png]
"""

import sys
from dataclasses import replace

import sympy

import moivre
from moivre.contracts import Basis, Contract, insurance, march
from moivre.reports.plots import plot_series

n, t, P = sympy.symbols("n t P")


def arch(term):
    return insurance(term, lambda s: (s + 1) * (term - s))


def in_columns(name, target, given=()):
    found = moivre.derive(target, using="commutation", given=given)
    if found.formula is None:
        sys.exit(f"no formula for the {name}: {found.reason}")
    print(f"{name} ({found.result.verdict}):\n  {moivre.render(found.formula, to='text')}")
    return found.formula


def main(plot="reserve.png"):
    # 1. Derive and prove, for every life table, rate, age and term.
    contract = Contract(arch(n))
    in_columns("single premium", contract.single_premium)
    in_columns("reserve", contract.prospective_reserve(t, premium=P), given=[t >= 0, t <= n])
    print("theorems of its march:", dict(march(contract).prove().summary))

    # 2. Put in numbers: 30 years from age 30, and 100,000 at the top of the arch.
    basis = Basis("cso1980-male", 0.04)
    policy = Contract(arch(30) * sympy.Rational(100_000, 15 * 16), age=30)
    sound = replace(policy, premium_term=basis.longest_premium_term(policy))
    curves = {}
    for plan in (policy, sound):
        label = f"{basis.premium(plan):.2f} a year for {plan.premium_term} years"
        curves[label] = basis.reserves(plan)
        print(f"{label}: {len(basis.negative_reserves(plan))} negative reserves")

    title = "The reserve of an arched sum insured"
    plot_series(plot, range(31), curves, title=title, x_label="years", y_label="reserve")


if __name__ == "__main__":
    main(*sys.argv[1:])
