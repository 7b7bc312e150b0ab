"""The one place where the bytes of a user's file become text."""

import codecs

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SAMPLE_BYTES = 4096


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
        text = data.decode(chosen)
    except LookupError:
        raise ValueError(f"{name}: unknown encoding {chosen!r}") from None
    except UnicodeError as error:
        place = f" (byte {error.start})" if isinstance(error, UnicodeDecodeError) else ""
        raise ValueError(f"{name}: not {chosen} text{place}; save it as UTF-8") from None
    if "\0" in text:
        raise ValueError(f"{name}: not a text file (it holds zero bytes)")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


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
