"""A claim as its author wrote it, with all that is in force."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import sympy

from moivre.proofs.problems.labellings import UnlistedLabel, labelling_of
from moivre.proofs.problems.remainders import as_limit
from moivre.symbolic.labelling import Labelling
from moivre.symbolic.model import Model, normalise_assumptions
from moivre.symbolic.notation import write
from moivre.symbolic.own_names import Definition


@dataclass(frozen=True)
class Problem:
    """What the kernel and the evaluator are both given. ``pose`` builds one."""

    claim: sympy.Basic
    """An equation; or the formulas to derive or to evaluate."""
    model: Model = field(default_factory=Model)
    conditions: tuple[sympy.Basic, ...] = ()
    """The ranges that the author states, and equations that hold at the letters as they stand."""
    definitions: tuple[Definition, ...] = ()
    held_back: tuple[sympy.Basic, ...] = ()
    """Givens that may say more than ``conditions`` do, so that a counterexample settles nothing."""

    @property
    def assumptions(self) -> tuple[str, ...]:
        return self.model.assumptions

    @property
    def labelling(self) -> Labelling | None:
        """The causes or states that it is about, if any."""
        try:
            return labelling_of(self.claim, self.conditions, self.definitions, self.model)
        except UnlistedLabel as error:  # ``pose`` raises this, but a variant of a claim may not
            return Labelling(unclear=str(error), doubt=str(error))

    @property
    def given(self) -> tuple[sympy.Basic, ...]:
        """Statements from which ``pose`` builds the same Problem."""
        laws = (law.equation() for law in self.model.laws if not law.conditions)
        return (*(each.equation() for each in self.definitions), *laws, *self.conditions)

    def general_statements(self) -> Iterator[str]:
        """How the definitions and the laws are taken, in words for the author."""
        for definition in self.definitions:
            letters = ", ".join(write(letter, "text") for letter in definition.letters)
            yield write(definition.equation(), "text") + (letters and f" for every {letters}")
        for law in self.model.laws:
            equation = law.equation()
            whose = f" of the life ({write(law.life, 'text')})" if self.model.laws[1:] else ""
            span = "whole age" if self.model.within_year else "age"
            end = "" if law.last_age is None else f" up to {write(law.last_age, 'text')}"
            yield f"{write(equation, 'text')} at every {span}{whose}{end}"
        yield from self.labelling.words if self.labelling else ()

    def why_held_back(self) -> str:
        """Why a counterexample settles nothing, if anything is ``held_back``."""
        if self.labelling and self.labelling.doubt:
            return f"it fails at a point, but {self.labelling.doubt}"
        unused = write(self.held_back[0], to="text")
        return f"it may follow from {unused} at other values of its letters"

    def narrower_models(self) -> tuple[str, ...]:
        """Assumptions on causes and states that the author may have left unsaid."""
        return self.labelling.narrower if self.labelling else ()

    def about(self, claim: sympy.Basic) -> Problem:
        """Another claim in the same letters."""
        return replace(self, claim=as_limit(claim, self.definitions))

    def where(self, *conditions: sympy.Basic) -> Problem:
        return replace(self, conditions=(*self.conditions, *conditions))

    def assuming(self, *names: str) -> Problem:
        """With these assumptions as well. For a law that depends on the claim, use ``pose``."""
        assumptions = normalise_assumptions((*self.assumptions, *names))
        return replace(self, model=replace(self.model, assumptions=assumptions))
