r"""From the bytes of a text file, in any encoding and with any line ends, to UTF-8 with ``\n``.

A code page is not marked in a file. General detectors need running prose, and ours is often a few
names among numbers, so each likely code page is judged by whether it spells plausible words.
"""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import islice

from explorer.errors import InputError
from explorer.io.options import Reading, quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,80}encoding\s*=\s*[\"']([\w.-]+)")
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1e]")
_NOT_TEXT = {
    rb"\x80[\x02-\x05]": "a pickle, which can run code and so is never opened",
    rb"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected Excel workbook",
    rb"%PDF-": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"\x93NUMPY": "a numpy file, which can hold the edges but no vertex table",
    rb"RD[XAB][23]\n[XAB]\n|X\n\0\0\0[\2\3]": "a data file of R",
    rb"SQLite format 3\0": "a database",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "packed with 7z, rar or zstd, not gzip, bz2 or zip",
}

_LATIN = ("cp1252", "cp1250", "mac_roman", "cp850")
_ALPHABETS = (*_LATIN, "cp1251")
_COMMON_LEAD_BYTES = {
    "cp949": range(0xB0, 0xC9),
    "gbk": range(0xA1, 0xD8),
    "cp932": range(0x81, 0x99),
    "big5": range(0xA1, 0xC7),
}
"""Each of these puts its everyday characters first. The narrower of two that overlap leads."""

_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_JOINERS = re.compile("[\u2019\u2013\u2014\xa0\xb4\xb7]")
_AROUND_WORDS = "\u2018\u201a“”„«»…€£¥°©®™§¿¡±\xd7½²•"
_CYRILLIC_WORD = re.compile("\xab?([\u0400-\u042f]+|[\u0400-\u042f]?[\u0430-\u045f]+)\xbb?")
_PLAUSIBLE = 0.8
_ENOUGH_CHARACTERS = 12
"""This many Chinese characters all fall in the Korean range about once in 300 files."""


def as_utf8(data: bytes, reading: Reading) -> bytes:
    for magic, kind in _NOT_TEXT.items():
        if re.match(magic, data):
            raise InputError(f"This is {kind}. Save the data as CSV or .xlsx.")
    data = data.removeprefix(codecs.BOM_UTF8)
    reading.settle("encoding", None)  # So that the app offers the choice if the guess fails.
    encoding = reading.given("encoding") or _encoding(data, reading)
    reading.settle("encoding", encoding)
    if encoding != "utf-8" or "encoding" in reading.options:
        try:
            data = data.decode(encoding).removeprefix("\ufeff").encode()
        except (ValueError, LookupError) as error:
            raise InputError(
                f"It is not whole {encoding} text ({error}). Save it again as UTF-8, or name its "
                f"encoding, as in {reading.spelled('encoding', 'cp1252')}."
            ) from None
    _refuse_binary(data)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in data:
        if data.endswith(b"\0" * 64):
            reading.warn("The file ends in zero bytes, as an unfinished download does.")
        data = data.replace(b"\0", b"")
    return data.removesuffix(b"\x1a")  # DOS programs end a file with Ctrl-Z.


def numbered_lines(data: bytes) -> Iterator[tuple[int, str]]:
    """The lines with their numbers from 1, lazily, and broken at nothing but a line feed."""
    return enumerate(io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="\n"), 1)


def _refuse_binary(data: bytes) -> None:
    head = data[:4096]
    if len(_CONTROL.findall(head)) > len(head) / 50 or b"\0" in head[:1]:
        raise InputError("This is not text, nor a known format. Save the data as CSV or .xlsx.")


def _encoding(data: bytes, reading: Reading) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[high::2].count(0) > len(head) / 16 + 4 * head[low::2].count(0):
            return reading.settle("encoding", encoding, "Read as UTF-16, though it has no mark")
    if data.isascii():
        return "utf-8"
    try:
        data.decode()
    except UnicodeDecodeError as error:
        first_bad_byte = error.start
    else:
        return "utf-8"
    _refuse_binary(data)
    if (declared := _DECLARED.match(data)) and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return _code_page(data, data.count(b"\n", 0, first_bad_byte) + 1, reading)


def _code_page(data: bytes, bad_line: int, reading: Reading) -> str:
    sample = b"\n".join(islice((line for line in io.BytesIO(data) if not line.isascii()), 500))
    as_unicode = sample.decode(errors="replace")
    broken = as_unicode.count("\ufffd")
    if 2 * broken <= len(as_unicode) - len(as_unicode.encode("ascii", "ignore")):
        raise InputError(
            f"It looks like UTF-8, but line {bad_line:,} is in another encoding or cut short. "
            f"Retype it, or name the encoding, as in {reading.spelled('encoding', 'cp1252')}."
        )
    words = {}
    for encoding in (*_ALPHABETS, *_COMMON_LEAD_BYTES):
        try:
            text = sample.decode(encoding)[:100_000]
        except UnicodeDecodeError:
            continue
        if foreign := [word for word in _WORD.findall(text) if not word.isascii()]:
            words[encoding] = foreign
    scores = {encoding: _plausibility(found, encoding) for encoding, found in words.items()}
    ranked = sorted(scores, key=lambda encoding: -scores[encoding])
    best = [name for name in ranked if scores[name] == scores[ranked[0]] >= _PLAUSIBLE]
    if best:
        has_rival = best[0] not in _LATIN and len(best) > 1
        if not has_rival or len(set("".join(words[best[0]]))) >= _ENOUGH_CHARACTERS:
            note = f"Not UTF-8: guessed a code page that spells {quoted(words[best[0]][0])}"
            return reading.settle("encoding", best[0], note)
    choices = [f"{reading.spelled('encoding', e)} gives {quoted(words[e][0])}" for e in ranked[:3]]
    raise InputError(
        f"Line {bad_line:,} is not UTF-8, and its encoding is unclear. Save the file as UTF-8, "
        f"or name the encoding: {'; '.join(choices) or reading.spelled('encoding', 'cp1252')}."
    )


def _plausibility(words: list[str], encoding: str) -> float:
    if encoding in _ALPHABETS:
        return sum(all(map(_is_word, _JOINERS.split(word))) for word in words) / len(words)
    codes = [c.encode(encoding, "replace") for word in words for c in word if not c.isascii()]
    leads, lowest_trail = _COMMON_LEAD_BYTES[encoding], 0xA1 if encoding in ("cp949", "gbk") else 0
    return sum(len(c) == 2 and c[0] in leads and c[1] >= lowest_trail for c in codes) / len(codes)


def _is_word(word: str) -> bool:
    if re.search("[\u0400-\u04ff]", word):
        return bool(_CYRILLIC_WORD.fullmatch(word))
    word = word.strip(_AROUND_WORDS)
    if word.isascii():
        return True
    if not word.isalpha() or "ƒ" in word:
        return False
    in_one_case = word.isupper() or not any(c.isupper() and not c.isascii() for c in word[1:])
    has_plain_letter = len(word) == 1 or bool(re.search("[A-Za-z]", word))
    return in_one_case and has_plain_letter and not re.search("[^A-Za-z]{4}", word)
