"""Random claims over the whole grammar, and the comparison of prover and evaluator on them."""
