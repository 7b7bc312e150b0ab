import pytest

from moivre.numeric.decoding import decode

TEXT = "edad;año – ‰\n1;2\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_every_way_of_saving_gives_the_same_text(encoding, newline):
    assert decode(TEXT.replace("\n", newline).encode(encoding)) == TEXT


@pytest.mark.parametrize("data", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", b"\x81\x8d", b"\xff\xfea"])
def test_what_is_not_text_is_refused_by_name(data):
    with pytest.raises(ValueError, match=r"notes\.tex: not"):
        decode(data, "notes.tex")


def test_a_given_encoding_is_used():
    assert decode("ä".encode("mac-roman"), encoding="mac-roman") == "ä"
    with pytest.raises(ValueError, match="unknown encoding"):
        decode(b"a", encoding="runes")
