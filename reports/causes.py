"""The claims that raise no alarm but need a word, grouped by cause, with what to do about each."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from moivre.documents.findings import RETYPED, Finding


@dataclass(frozen=True)
class Cause:
    verdict: str
    pattern: str
    """Found in the reason. Its group, if any, is what tells one such claim from another."""
    title: str
    advice: str = ""
    """``%s`` stands for the commonest particular."""
    adds_to_the_reason: bool = False
    """Whether a claim that is listed alone, with its own reason, still needs the advice."""


@dataclass(frozen=True)
class Group:
    cause: Cause
    claims: list[Finding]
    particulars: Counter[str]

    @property
    def advice(self) -> str:
        commonest = [name for name, _ in self.particulars.most_common(1)]
        return self.cause.advice.replace("%s", "".join(commonest))


# The first that fits is taken, and the report keeps this order: what the author can mend first.
_CAUSES = (
    *(Cause(each, f"^{RETYPED} (.*)", "mistyped, but true") for each in ("proved", "computed")),
    Cause(
        "unread",
        r"^the command (\\[A-Za-z]+) is not known",
        "unknown commands",
        "add the file that defines %s to `macros` in moivre.toml",
        adds_to_the_reason=True,
    ),
    Cause(
        "unread",
        r"`moivre: let (.+) = \.\.\.`",
        "symbols with no meaning",
        "declare each in a comment such as `moivre: let %s = ...`, or under [symbols] in "
        "moivre.toml",
    ),
    Cause(
        "unread",
        r"^(.*?)(?:, at .*)?$",
        "not understood",
        "if the formula is as you want it, a comment `moivre: ignore` leaves it out",
    ),
    Cause("undecided", r"^internal error", "a fault in moivre"),
    Cause(
        "undecided",
        r"^it needs (a (?:life )?table|a rate of interest)",
        "figures that lack a basis",
        "give it with --table and --rate, or in comments such as `moivre: table sult` and "
        "`moivre: rate 4%`",
    ),
    Cause(
        "undecided",
        r"^no value is given for (.*)",
        "figures with a letter that has no value",
        "state it in the text, or in a comment `moivre: given %s = ...`",
    ),
    Cause(
        "undecided",
        r"^(?:the sides are [^:]*:|the figures differ.*?, but) (.*)",
        "figures that differ, perhaps rightly",
        "compare the two values of each yourself",
    ),
    Cause(
        "undecided",
        r"^it is not an identity, but (.*`.*)",
        "not true in general, but a declaration may settle them",
    ),
    Cause(
        "undecided",
        r"^it is not an identity, but (.*)",
        "not true in general, but perhaps no slip",
        "if one should follow from the text, say from what: `moivre: assume ...` or "
        "`moivre: given ...`",
    ),
    Cause(
        "undecided",
        r"^it gives (.*) a second formula",
        "names with a second formula, not shown to equal the first",
    ),
    Cause("undecided", r"it held at \d+", "no proof was found, but true at every point tried"),
    Cause(
        "undecided",
        r"^it took more than the limit",
        "it took more than the limit of time",
        "raise --time-limit",
    ),
    Cause(
        "undecided",
        r"than the limit|too large",
        "too much work for one claim",
        "write it as a chain of smaller steps",
    ),
    Cause("undecided", r"^([^;]*)", "neither proved nor refuted"),
    Cause("approximate", "", "approximations; --all shows the error of each"),
)
_BORROWED = Cause("proved", "", "with what the text states")


def grouped(claims: Iterable[Finding]) -> list[Group]:
    """Definitions, agreeing figures and proofs that borrow nothing are in no group."""
    groups = {cause: Group(cause, [], Counter()) for cause in (*_CAUSES, _BORROWED)}
    for claim in claims:
        cause, particulars = _cause_of(claim)
        if cause:
            groups[cause].claims.append(claim)
            groups[cause].particulars.update(filter(None, particulars))
    return [group for group in groups.values() if group.claims]


def _cause_of(claim: Finding) -> tuple[Cause | None, Iterable[str]]:
    if claim.verdict == "proved" and not (claim.reason or "").startswith(RETYPED):
        borrowed = [origin.text for origin in claim.context if origin.line]
        return _BORROWED if borrowed else None, borrowed
    for cause in _CAUSES:
        if cause.verdict == claim.verdict and (
            found := re.search(cause.pattern, claim.reason or "", re.DOTALL)
        ):
            return cause, found.groups()
    return None, ()
