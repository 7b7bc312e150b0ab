"""The variables whose names carry a meaning. Every other letter is a plain SymPy symbol."""

import sympy

RATE = sympy.Symbol("i")
"""The yearly effective rate of interest."""

OMEGA = sympy.Symbol("omega")
"""The first age with no survivors."""

GROWTH = sympy.Symbol("theta")
"""The yearly growth rate of a starred symbol."""

CONSTANT_FORCE = sympy.Symbol("mu")
"""The force of mortality under ``constant-force``."""

MAKEHAM_A, MAKEHAM_B, MAKEHAM_C = sympy.symbols("A B c")
"""The force of mortality is A + B c^x under ``makeham``, and B c^x under ``gompertz``."""

INCREMENTS = frozenset(sign + letter for sign in "dΔ" for letter in "stuxy")
"""The names of a short time: dt, or Δx."""
