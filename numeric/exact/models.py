"""Survival models: what the evaluator needs of one, and the laws of mortality."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import sympy
from flint import arb

from moivre.numeric.exact.arithmetic import (
    ZERO,
    Number,
    Undefined,
    ceiling,
    exp,
    log,
    midpoint,
    power,
    rational,
)

RADIX = 1000
"""l(0) under a law with no last age. It is not 1, so that a stray factor l(0) shows."""


class SurvivalModel(ABC):
    """A survivor function. Its methods are asked only about ages from ``first_age`` to below ω."""

    omega: Number | None
    """The first age with no survivors, if there is one."""
    first_age: Number = ZERO
    is_yearly = False
    """Whether l has a different formula in each year of age."""
    select_period: int | None = None

    @abstractmethod
    def survivors(self, age: Number) -> Number:
        """l at this age."""

    @abstractmethod
    def slope(self, age: Number) -> Number:
        """The derivative of l from the right."""

    @abstractmethod
    def describe(self, between_ages: bool = True, name: str = "l") -> str:
        """Enough to recompute l, at whole ages only unless ``between_ages``."""

    def lifespan(self) -> int:
        """An age by which most lives have ended."""
        return ceiling(self.omega)

    def corners(self) -> list[Number]:
        """The ages at which l changes its formula, apart from birthdays."""
        return [] if self.omega is None else [self.omega]

    def of_life(self, age: sympy.Expr) -> SurvivalModel:
        """The model for the life whose age is so written."""
        return self

    def selected_at(self, age: Number) -> SurvivalModel:
        """The model for lives selected at this age."""
        return self

    def parameters(self) -> Mapping[str, Number]:
        """The variables to which this model gives a value, by name."""
        return {} if self.omega is None else {"omega": self.omega}

    def varied(self, name: str, value: Number) -> SurvivalModel:
        """The same model with one parameter changed."""
        raise Undefined(f"{name} cannot vary in a life table")


@dataclass(frozen=True)
class Law(SurvivalModel):
    """A formula for l. Each field is named after the variable that stands for it."""

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, rational(getattr(self, field.name)))
        if not self._is_valid():
            raise Undefined(f"nobody dies, or l rises, under {self}")

    @abstractmethod
    def _is_valid(self) -> bool: ...

    def parameters(self) -> Mapping[str, Number]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def varied(self, name: str, value: Number) -> SurvivalModel:
        return replace(self, **{name: value})


@dataclass(frozen=True)
class DeMoivre(Law):
    """l(y) = ω - y."""

    omega: Any

    def _is_valid(self) -> bool:
        return bool(self.omega > 0)

    def survivors(self, age: Number) -> Number:
        return self.omega - age

    def slope(self, age: Number) -> Number:
        return rational(-1)

    def describe(self, between_ages: bool = True, name: str = "l") -> str:
        return f"de Moivre's law, {name}(y) = {self.omega} - y"


@dataclass(frozen=True)
class ConstantForce(Law):
    """l(y) = RADIX exp(-μ y)."""

    mu: Number
    omega = None

    def _is_valid(self) -> bool:
        return bool(self.mu > 0)

    def lifespan(self) -> int:
        return ceiling(midpoint(2 / self.mu))

    def survivors(self, age: Number) -> Number:
        return RADIX * exp(-self.mu * age)

    def slope(self, age: Number) -> Number:
        return -self.mu * self.survivors(age)

    def describe(self, between_ages: bool = True, name: str = "l") -> str:
        return f"a force of mortality of {self.mu} at every age, with {name}(0) = {RADIX}"


@dataclass(frozen=True)
class Gompertz(Law):
    """The force of mortality is B c^y, and l(0) = RADIX."""

    B: Number
    c: Number
    omega = None

    def _is_valid(self) -> bool:
        return bool(self.B > 0 and self.c > 1)

    def _force(self, age: Number) -> Number:
        return self.B * power(arb(self.c), age)

    def _hazard(self, age: Number) -> Number:
        return self.B * (power(arb(self.c), age) - 1) / log(self.c)

    def lifespan(self) -> int:
        return ceiling(midpoint(log(1 + 4 * log(self.c) / self.B) / log(self.c)))

    def survivors(self, age: Number) -> Number:
        return RADIX * exp(-self._hazard(age))

    def slope(self, age: Number) -> Number:
        return -self._force(age) * self.survivors(age)

    def describe(self, between_ages: bool = True, name: str = "l") -> str:
        return f"Gompertz's law, μ(y) = {self.B}·({self.c})^y, with {name}(0) = {RADIX}"


@dataclass(frozen=True)
class Makeham(Gompertz):
    """The force of mortality is A + B c^y, and l(0) = RADIX."""

    A: Number

    def _is_valid(self) -> bool:
        return super()._is_valid() and bool(self.A + self.B >= 0)

    def _force(self, age: Number) -> Number:
        return self.A + super()._force(age)

    def _hazard(self, age: Number) -> Number:
        return self.A * age + super()._hazard(age)

    def describe(self, between_ages: bool = True, name: str = "l") -> str:
        return f"Makeham's law, μ(y) = {self.A} + {self.B}·({self.c})^y, with {name}(0) = {RADIX}"
