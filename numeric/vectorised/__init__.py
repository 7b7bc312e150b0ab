"""The floating-point evaluator: any formula, at many points at once, from its cash flows."""

from moivre.numeric.vectorised.formula import Distribution, Evaluation, Formula

__all__ = ["Distribution", "Evaluation", "Formula"]
