"""A select period as an assumption."""

import pytest

import moivre

CLAIM = r"q_{[x]+2} = q_{x+2}"


@pytest.mark.parametrize("years, verdict", [(1, "proved"), (2, "proved"), (3, "refuted")])
def test_selection_wears_off_after_the_period(years, verdict):
    assert moivre.prove(CLAIM, assume=f"select-period: {years}").verdict == verdict


@pytest.mark.parametrize(
    "assume, message",
    [
        (["select-period: 0"], "whole years from 1"),
        (["select-period: 1.5"], "whole years from 1"),
        (["select-period: 1", "select-period: 2"], "contradict each other"),
    ],
)
def test_a_bad_period_is_refused(assume, message):
    with pytest.raises(ValueError, match=message):
        moivre.prove(CLAIM, assume=assume)
