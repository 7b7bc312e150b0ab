"""Life tables, laws and the evaluators."""
