"""Finding formulas: linear algebra on normal forms, with every answer proved before it is given."""
