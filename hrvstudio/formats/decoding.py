"""Bytes to text, in the encodings that people's programs write."""

import codecs
import re

_MARKS = ((codecs.BOM_UTF8, "utf-8-sig"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def decode(content: bytes) -> str:
    """The text, with every kind of line end made a line feed."""
    return _characters(content).replace("\r\n", "\n").replace("\r", "\n")


def is_text(start: bytes) -> bool:
    """Whether the first bytes of a file are text, allowing for a few damaged characters."""
    characters = _characters(start)
    return len(_CONTROL.findall(characters)) <= len(characters) // 100


def _characters(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, "replace")
    if b"\0" in content[:16]:
        for encoding in ("utf-16-le", "utf-16-be"):
            start = content[:2048].decode(encoding, "replace")
            plain = len(start.encode("ascii", "ignore")) > 0.9 * len(start)
            if plain and re.search("[\r\n]", start) and not _CONTROL.search(start):
                return content.decode(encoding, "replace")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        # Digits and separators are the same in every legacy code page, so a wrong choice can only misspell a name.
        return content.decode("cp1252", "replace")
