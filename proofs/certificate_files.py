"""Certificates as versioned JSON. ``docs/certificates.md`` describes the format."""

from __future__ import annotations

import json
from dataclasses import astuple
from typing import Any

import sympy

from moivre.proofs.kernel.certificate import Certificate, Problem
from moivre.proofs.kernel.expansion import Step
from moivre.proofs.kernel.laws import Choices
from moivre.proofs.trees import from_tree, to_tree
from moivre.symbolic.assumptions import normalise_assumptions

FORMAT = "moivre-certificate"
VERSION = 1
_STEP_FIELDS = ("operation", "index", "summand", "antidifference")


def to_json(certificates: list[Certificate]) -> str:
    """One file for the equations of a chain, with a line for each field."""
    proofs = [
        ",\n".join(f"   {json.dumps(name)}: {json.dumps(value)}" for name, value in fields.items())
        for fields in map(_fields, certificates)
    ]
    body = "\n  }, {\n".join(proofs)
    return f'{{"format": "{FORMAT}", "version": {VERSION},\n "proofs": [{{\n{body}\n }}]}}\n'


def _fields(certificate: Certificate) -> dict[str, Any]:
    problem, choices = certificate.problem, certificate.choices
    return {
        "claim": to_tree(problem.claim),
        "assumptions": problem.assumptions,
        "given": [to_tree(condition) for condition in problem.given],
        "choices": {"fractions": choices.fractions, "oldest": choices.oldest},
        "expansions": [[to_tree(part) for part in pair] for pair in certificate.expansions],
        "steps": [dict(zip(_STEP_FIELDS, astuple(s), strict=True)) for s in certificate.steps],
        "identities": certificate.identities,
        "conditions": certificate.conditions,
    }


def from_json(text: str) -> list[Certificate]:
    """Read a file's certificates, unverified. Raises ValueError when it is not such a file."""
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}: not JSON: {error.msg}") from error
    except RecursionError as error:
        raise ValueError("the JSON is nested too deeply") from error
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise ValueError(f'not a certificate: "format" is not "{FORMAT}"')
    if data.get("version") != VERSION:
        found = data.get("version")
        raise ValueError(f"certificate version {found!r}; this moivre reads version {VERSION}")
    if not isinstance(data.get("proofs"), list) or not data["proofs"]:
        raise ValueError('the certificate has no "proofs"')
    return [_certificate(fields, number) for number, fields in enumerate(data["proofs"], 1)]


def _certificate(fields: Any, number: int) -> Certificate:
    try:
        claim = from_tree(fields["claim"])
        if not isinstance(claim, sympy.Eq):
            raise ValueError("the claim is not an equation")
        assumptions = normalise_assumptions(fields["assumptions"])
        choices = fields["choices"]
        return Certificate(
            Problem(claim, assumptions, tuple(map(from_tree, fields["given"]))),
            Choices(tuple(map(str, choices["fractions"])), int(choices["oldest"])),
            tuple(
                (from_tree(symbol), from_tree(meaning)) for symbol, meaning in fields["expansions"]
            ),
            tuple(Step(*(_term(step[name]) for name in _STEP_FIELDS)) for step in fields["steps"]),
            _term(fields["identities"]),
            _term(fields["conditions"]),
        )
    except KeyError as error:
        raise ValueError(f"proof {number} has no field {error}") from error
    except (TypeError, ValueError, AttributeError, IndexError, RecursionError) as error:
        raise ValueError(f"proof {number} is malformed: {error}") from error


def _term(data: Any) -> Any:
    if isinstance(data, list):
        return tuple(map(_term, data))
    if type(data) not in (int, str):
        raise ValueError(f"{str(data)[:60]} is not a term")
    return data
