"""Bad input: a clear ReadError at the right place, within limits, and nothing else."""

import json
import pickle
import random
import re

import pytest

from moivre.symbolic.notation import ReadError, Reading, read, read_chain


def error_of(text, reading=None):
    with pytest.raises(ReadError) as caught:
        read(text, reading or Reading())
    return caught.value


@pytest.mark.parametrize(
    ("text", "marked", "reason"),
    [
        ("A_x = 1 - ", "-", "missing after"),
        ("(1 + i", "(", "never closed"),
        ("1 + i)", ")", "closes nothing"),
        ("(1 + i]", "]", "does not match"),
        (r"\frac{1}{d", "{", "never closed"),
        (r"v + \wibble", r"\wibble", "not known"),
        ("v * * d", "*", "cannot stand"),
        ("1 2", "1 2", "sign is missing"),
        ("2^3^4", "^4", "needs brackets"),
        ("1/0", "0", "zero"),
        ("{}_{k|}p_x", "{}_{k|}p_x", "cannot be deferred"),
        ("A_x_y", "A_x_y", "two indices"),
        ("(DA)_x", "(DA)_x", "limited term"),
        (r"\ddot A_x", r"\ddot A_x", "not a known symbol"),
        ("a_{va}(x;0;n;r)", "a_{va}(x;0;n;r)", "not a known symbol"),
        (r"a_{\overline{n}|-1}", "1", "only a rate"),
        ("A(x;0;n;0.1)", "A(x;0;n;0.1)", "not a known symbol"),
        ("A(x;n)", "A(x;n)", "not a known symbol"),
        (r"\sum C_x", r"\sum", "limits are missing"),
    ],
)
def test_the_error_marks_the_place(text, marked, reason):
    error = error_of(text)
    assert reason in error.reason
    assert text[error.position : error.end] == marked
    assert not error.ambiguous


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        (r"A^{~~~1}_{x:\angln}", "padded_one"),
        ("1,045", "decimal_mark"),
        ("d(t)", "declare"),
        ("1 + tpx", "underscore"),
        (r"\int_0^n d v^t", "end it in dt"),
        (r"{}_uA^1_{x:\angln}", "declare"),
        (r"A^1_{xy:\angln}", "put the 1"),
        (r"\sum_{i=0}^n (1+i)^{-i}", "another letter"),
        (r"\int_0^n s t", "name its variable"),
    ],
)
def test_an_ambiguity_says_what_would_settle_it(text, remedy):
    error = error_of(text)
    assert error.ambiguous
    assert remedy in error.reason
    assert error.symbol in text


def test_the_caret_stands_under_the_place():
    assert str(error_of(r"v + \foo")).splitlines()[1:] == [r"  v + \foo", "      ^^^^"]


def test_an_error_survives_a_trip_between_processes():
    error = error_of("d(t)")
    assert vars(pickle.loads(pickle.dumps(error))) == vars(error)


@pytest.mark.parametrize("as_written", [False, True])
@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("9^{9^{9^9}}", "exponent"),
        ("2^{x + 10^{100}}", "exponent"),
        ("((9^{9999} x)^{9999})^{9999}", "binary digits"),
        ("(9^{9999} + 2)^{1/3}", "root"),
        (r"[9^{9^t}]_0^{99}", "exponent"),
        ("2^{9999}" * 100, "binary digits"),
        ("e^{e^{e^{99}}}", "exponent"),
        ("v=" * 9000 + "v", "symbols"),
        ("1000000!", "factorials"),
        ("(9!)!", "factorials"),
        (r"\binom{n}{10^9}", "factorials"),
        (r"\sum_{k=0}^{10^9} v^k", "terms"),
        ("R^{(1000000)}_{x:n|}", "order"),
        ("9" * 500, "digits"),
        ("(" * 5000 + "v" + ")" * 5000, "nested"),
        ("{" * 5000 + "v" + "}" * 5000, "nested"),
        (r"\bar" * 3000 + " v", "nested"),
        (r"\ln" * 1000 + " v", "nested"),
        (r"\sum_{k=0}^n" * 100 + " v", "nested"),
        ("v+" * 50_000 + "v", "characters"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_limits(text, reason, as_written):
    error = error_of(text, Reading(as_written=as_written))
    assert reason in error.reason
    assert len(str(error)) < 400


SEEDS = [
    r"{}_{u|}\bar{A}^{1}_{x:\overline{n}|} = \int_u^{u+n} v^t \px[t]{x} \mu_{x+t} \, dt",
    r"A_v(x;h;n;r=-1/n) = \sum_{t=0}^{n-1} (1+t r) \cdot q(x;h+t;1) / E^{-1}(x;t), t = 0,1,\dots",
    r"E[Z] \overset{U}{=} \begin{cases} v^K & \text{if } K < n \\ 0,04 & \text{else} \end{cases}",
    r"\frac{d}{dx} (I^{(m)}ä)_{[x]+1:y@j} ≈ 1 + v + \dots + v^n + \Delta^2 f(t) \binom{n}{2}!",
    r"\Pr(T_{\overline{xy}} > t | K = 1) = \lim_{m \to \infty} {}_t^h\bar V(A_{\itop{x}y}) + 4\%",
]


def mutations(count, seed):
    chance = random.Random(seed)
    seeds = [re.findall(r"\\[A-Za-z]+ ?|\\.|.", text) for text in SEEDS]
    pieces = [piece for text in seeds for piece in text]
    for _ in range(count):
        text = list(chance.choice(seeds))
        for _ in range(chance.randint(1, 4)):
            place = chance.randrange(len(text))
            text[place : place + chance.randint(0, 2)] = chance.choices(
                pieces, k=chance.randint(0, 2)
            )
        yield "".join(text)


@pytest.mark.parametrize("as_written", [False, True])
def test_mutated_formulas_give_a_value_or_a_read_error(as_written):
    reading = Reading(as_written=as_written, opaque_names=as_written)
    values = 0
    for text in mutations(600, seed=as_written):
        try:
            members = read_chain(text, reading).members
        except ReadError as error:
            assert 0 <= error.position <= len(text)
            continue
        for member in members:
            assert (member.value is None) != (member.error is None), text
            assert 0 <= member.start <= member.end <= len(text), text
            values += member.error is None
    assert values > 100


def test_every_reference_claim_is_read_without_a_doubt(shared):
    for line in (shared / "claims.jsonl").read_text().splitlines():
        members = read_chain(json.loads(line)["claim"]).members
        assert [(member.error, member.doubts) for member in members] == [(None, ())] * 2
