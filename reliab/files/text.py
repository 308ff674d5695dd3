"""Find the encoding of a text file."""

import codecs
import re
from collections.abc import Sequence

from reliab.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030"]
# Central European letters that cp1252 shows as signs, where a letter must stand.
_GARBLED = re.compile(rb"[a-zA-Z][\xb9\xb3\xbf\xbe\xa5\xa3\xaf\xbc\x9f\x9d]+[a-z\xe0-\xfe]")


def decode(data: bytes, name: str, encoding: str | None = None, expected: Sequence[str] = ()) -> tuple[str, str]:
    """Return the text, and a remark if its code page had to be guessed. Names `expected` in it help the guess."""
    encoding = encoding or next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:400].count(0) > len(data[:400]) / 4:
        encoding = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    try:
        text, remark = data.decode(encoding or "utf-8"), ""
    except LookupError:
        raise InputError(f'unknown encoding "{encoding}". Give one such as "utf-8" or "cp1252".') from None
    except UnicodeError:
        if encoding:
            raise InputError(f"{name} is not valid {encoding}. Save it again as UTF-8.") from None
        guess = _page_that_spells(data, expected) or _code_page(data)
        text, remark = data.decode(guess, "replace"), f"{name} is not UTF-8, and was read as {guess}."
    if "\0" in text:
        raise InputError(f"{name} is not text. Save a table as CSV, Excel or Parquet, and a study as TOML.")
    return text.lstrip("\ufeff").rstrip("\x1a"), remark


def _page_that_spells(data: bytes, expected: Sequence[str]) -> str | None:
    names = [name.casefold() for name in expected if not name.isascii()]
    pages = (page for page in _CODE_PAGES for name in names if name in data[:50_000].decode(page, "replace").casefold())
    found = list(pages)
    return max(found, key=found.count, default=None)


def _code_page(data: bytes) -> str:
    """Return Western European unless another page reads clearly better: a few accents prove little."""
    from charset_normalizer import from_bytes

    sample = b"\n".join(line for line in data[:1_000_000].splitlines() if not line.isascii())[:20_000]
    chaos = {page: match.chaos for page in _CODE_PAGES for match in from_bytes(sample, cp_isolation=[page])}
    high = bytes(byte > 127 for byte in sample)
    if b"\1\1\1\1" not in high or not chaos:  # Latin scripts seldom have four accented letters in a row
        return "cp1250" if _GARBLED.search(sample) else "cp1252"
    return min(chaos, key=lambda page: chaos[page] + (page in ("cp1252", "cp1250", "cp1254")))
