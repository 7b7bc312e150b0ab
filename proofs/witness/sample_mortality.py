"""The life table or the laws on which a claim is tried."""

from __future__ import annotations

import random
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import sympy
from flint import fmpq

from moivre.numeric import exact
from moivre.numeric.exact import Number, Undefined
from moivre.numeric.exact.arithmetic import ceiling, floor, high_precision, is_whole, midpoint
from moivre.numeric.exact.selection import with_select_period
from moivre.numeric.exact.stated_laws import EachOwnLaw, stated_law
from moivre.numeric.exact.tables import ByWholeAges, endless_table
from moivre.symbolic.laws import Law
from moivre.symbolic.model import Model

Values = Mapping[str, Number]

LONGEST_TABLE = 2000
_NAMED: dict[str, Any] = {
    "de-moivre": exact.DeMoivre,
    "constant-force": exact.ConstantForce,
    "gompertz": exact.Gompertz,
    "makeham": exact.Makeham,
}
_USUAL = {
    "mu": [fmpq(1, 4), fmpq(1, 3), fmpq(1, 2)],
    "A": [fmpq(1, 30), fmpq(1, 15)],
    "B": [fmpq(1, 40), fmpq(1, 60)],
    "c": [fmpq(3, 2), fmpq(4, 3)],
}
_AT_OLD_AGES = {"B": fmpq(1, 10_000), "c": fmpq(11, 10)}
_ANY_PARAMETER = [fmpq(*each) for each in ((2, 1), (1, 20), (3, 1), (1, 8), (3, 2), (1, 500))]
_MOST_TRIES = 60
_ENOUGH_LEFT = fmpq(1, 1000)


def has_omega_to_choose(model: Model) -> bool:
    if model.laws or model.named_law:
        return any(letter.name == "omega" for letter in model.parameters)
    return model.within_year != "constant-force-yearly"


def survival_model(model: Model, values: Values, seed: int) -> exact.SurvivalModel:
    """``seed`` chooses among tables, where the Model leaves that open."""
    if model.named_law:
        law: exact.SurvivalModel = _NAMED[model.named_law](
            **{letter.name: values[letter.name] for letter in model.parameters}
        )
        return law
    shape = (model.within_year or model.causes_within_year or "smooth").removesuffix("-yearly")
    shape = shape.removesuffix("-single")
    rate = values["i"] if shape == "due" else 0
    if model.laws:
        laws: list[exact.SurvivalModel] = [stated_law(law, values) for law in model.laws]
        if model.within_year:
            laws = [ByWholeAges.of(law, shape, rate) for law in laws]
        is_general = len(laws) == 1 and model.laws[0].first_age.is_number
        return laws[0] if is_general else EachOwnLaw(laws, partial(_number_of_law, model))
    if not has_omega_to_choose(model):
        table: exact.SurvivalModel = endless_table(shape, seed)
    elif is_whole(values["omega"]) and 0 < values["omega"] <= LONGEST_TABLE:
        table = exact.generic_table(floor(values["omega"]), shape, rate, seed)
    else:
        raise Undefined("no life table is that long")
    return with_select_period(table, model.select_period) if model.select_period else table


def _number_of_law(model: Model, age: sympy.Expr) -> int | None:
    law = model.law_of(age)
    return None if law is None else model.laws.index(law)


def law_parameters(model: Model, fixed: Values, oldest: int, attempt: int) -> dict[str, Number]:
    """Plain values, under which some live to the age ``oldest``. ``fixed`` ones stay."""
    names = [letter.name for letter in model.parameters if letter.name not in fixed]
    if not model.laws:
        usual = {name: _USUAL[name][attempt % len(_USUAL[name])] for name in names}
        return usual | _AT_OLD_AGES if "B" in usual and oldest > 12 else usual
    choose = random.Random(attempt)
    best: dict[str, Number] = {}
    for _ in range(_MOST_TRIES if names else 0):
        pool = [*_ANY_PARAMETER, fmpq(oldest + 3), fmpq(2 * oldest + 5)]
        values = dict(zip(names, _distinct(choose, pool, len(names)), strict=True))
        with suppress(Undefined), high_precision():
            shares = [_share_left(law, {**fixed, **values}, oldest) for law in model.laws]
            best = best or values
            if all(_ENOUGH_LEFT < share < 1 - 100 * _ENOUGH_LEFT for share in shares):
                return values
    return best or dict.fromkeys(names, _ANY_PARAMETER[0])


def _distinct(choose: random.Random, pool: Sequence[Number], count: int) -> Iterable[Number]:
    return choose.sample(pool, count) if count <= len(pool) else choose.choices(pool, k=count)


def _share_left(law: Law, values: Values, age: int) -> Number:
    model = stated_law(law, values)
    later = fmpq(max(age, ceiling(midpoint(model.first_age)) + 1))
    if model.omega is not None and not model.omega > later:
        return 0
    return model.survivors(later) / model.survivors(model.first_age)
