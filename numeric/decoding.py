"""The one place where the bytes of a user's file become text."""

import codecs
import re

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SAMPLE_BYTES = 4096
_STRAY = re.compile("[\udc80-\udcff]")


def decode(data: bytes, name: str = "the file", encoding: str | None = None) -> str:
    r"""The text of a file, with every line ending in ``\n``.

    A byte-order mark decides, then ``encoding`` if given. Otherwise the text is UTF-16 if its
    zero bytes show it, UTF-8 if it can be, and Windows-1252 if not.

    >>> decode("año\r\n".encode("cp1252")), decode("año".encode("utf-16"))
    ('año\n', 'año')
    """
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    chosen = marked or encoding or _unmarked_encoding(data)
    try:
        text = _mostly_utf8(data) if not (marked or encoding) and chosen == "windows-1252" else None
        text = text or data.decode(chosen)
    except LookupError:
        raise ValueError(f"{name}: unknown encoding {chosen!r}") from None
    except UnicodeError as error:
        place = f" (byte {error.start})" if isinstance(error, UnicodeDecodeError) else ""
        raise ValueError(f"{name}: not {chosen} text{place}; save it as UTF-8") from None
    if "\0" in text:
        raise ValueError(f"{name}: not a text file (it holds zero bytes)")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _mostly_utf8(data: bytes) -> str | None:
    """UTF-8 into which a few Windows-1252 bytes were pasted; None if it is not that.

    >>> decode("ä = δ, ".encode() + "año".encode("cp1252"))
    'ä = δ, año'
    """
    text = data.decode("utf-8", "surrogateescape")
    strays = len(_STRAY.findall(text))
    if len(text) - len(text.encode("ascii", "ignore")) < 2 * strays:
        return None
    return _STRAY.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("windows-1252"), text)


def _unmarked_encoding(data: bytes) -> str:
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) // 4 > 2 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "windows-1252"
    return "utf-8"
