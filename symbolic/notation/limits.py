"""How much one formula may ask for. Each is far above real use."""

MAX_LENGTH = 20_000
"""Characters in a statement."""

MAX_TOKENS = 3_000
"""Letters, numbers, signs and brackets in a statement, once its macros are expanded."""

MAX_NESTING = 40
"""Brackets, braces and operators inside one another."""

MAX_DIGITS = 100
"""Digits in a printed number."""

MAX_EXPONENT = 10_000
"""The number in an exponent, and the degree of a root that is worked out."""

MAX_POWER_BITS = 200_000
"""The size of a power once multiplied out, and of all the large numbers in one member."""

MAX_ROOT_BITS = 1_000
"""The size of a number under a root."""

MAX_FACTORIAL = 1_000
"""The number in a factorial or a binomial coefficient."""

MAX_RANGE = 100_000
"""Terms in a sum or a product."""

MAX_ORDER = 100
"""The order of a derivative, a difference or a commutation column."""
