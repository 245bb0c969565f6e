# SPDX-License-Identifier: GPL-2.0-only
"""Read a text file in whichever encoding it was saved."""

from __future__ import annotations

from typing import Any

from .. import GlassError, libraries

CODE_PAGES = ["cp1252", "cp1251", "gb18030", "cp950"]
# Of those that fit equally well, the first is taken: "°C" in cp1252 is also a character of Big5.
ENCODINGS = ["utf_8", *CODE_PAGES, "utf_16", "utf_16_le", "utf_16_be", "utf_32", "utf_32_le",
             "utf_32_be"]
# The library's own limit is for prose, and would turn down a table that is drawn with lines.
MAX_CHAOS = 2.0
DOCUMENTS = {
    b"\xd0\xcf\x11\xe0": "this is an old or a locked Office file; save the table as .xlsx or CSV",
    b"%PDF": "this is a PDF; pdftotext -layout -f PAGE -l PAGE makes text of the table's page",
}
NOT_TEXT = "this is not a text file, or a damaged one; save the table as CSV"


def _name(match: Any) -> str:
    return str(min(match.could_be_from_charset, key=ENCODINGS.index))


def _likeliest(data: bytes) -> str:
    matches = libraries.load("charset_normalizer").from_bytes(
        data, cp_isolation=ENCODINGS, threshold=MAX_CHAOS, preemptive_behaviour=False)
    if not matches:
        raise GlassError(NOT_TEXT)
    return _name(min(matches, key=lambda match: (
        _name(match) != "utf_8", match.chaos, ENCODINGS.index(_name(match)))))


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """Return the text, and the name of its code page if that was a guess."""
    for signature, advice in DOCUMENTS.items():
        if data.startswith(signature):
            raise GlassError(advice)
    codec = encoding or _likeliest(data)
    try:
        text = data.decode(codec).removeprefix("\ufeff")
    except LookupError:
        raise GlassError(f"{codec!r} is not a text encoding") from None
    except UnicodeError as error:
        raise GlassError(f"not valid {codec} ({error}); give --encoding") from None
    if "\0" in text:
        raise GlassError(NOT_TEXT)
    return text, codec if codec in CODE_PAGES and not encoding else None
