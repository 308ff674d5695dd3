"""Text for a stream whose code page lacks some of its characters, as a pipe on Windows does."""

import unicodedata

_SIGNS = {"−": "-", "≥": ">=", "≤": "<=", "≈": "~", "±": "+/-", "×": "x", "·": "*", "√": "sqrt", "–": "-", "’": "'"}


def encodable(text: str, encoding: str) -> str:
    """Return `text` with what the `encoding` lacks spelled out: β as beta."""

    def fits(part: str) -> bool:
        try:
            part.encode(encoding)
        except UnicodeError:
            return False
        return True

    def spelled(character: str) -> str:
        name = unicodedata.name(character, "")
        if name.startswith("GREEK") and "LETTER " in name:
            return name.partition("LETTER ")[2].split()[0].lower()
        bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
        return _SIGNS.get(character) or bare or "?"

    return text if fits(text) else "".join(each if fits(each) else spelled(each) for each in text)
