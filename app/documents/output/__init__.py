"""A report as text, SARIF or GitHub annotations."""
