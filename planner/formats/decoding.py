"""Turns the bytes of an outside file into text."""

import codecs
import re
import unicodedata

from planner.formats.files import unicode_encoding
from planner.formats.report import Report, advised
from planner.model.errors import PlanError

_WESTERN = ("áéíóúüñ", "àâçéèêëîïôùûüœ", "äöüßé", "áàâãçéêíóôõú", "åäöæøé", "àèéìòùï", "áðéíóúþæö")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäľĺôŕ", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_LATIN_PAGES = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1254": ("çğıöşüâİ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "cp850": _WESTERN[:-1],
    "mac_roman": _WESTERN[:-1],
    "iso8859_2": _CENTRAL,
}
"""The letters of each language that a code page serves. The most common page comes first, and wins a tie."""

_MARKS = "\xa0€£¥°ºª¿¡«»–—‘’“”„…•·×±§©®™²½µ"
_OTHER_PAGES = {
    "cp1251": "оеаинтсрвлкмдпуі",
    "cp1253": "αοετινσρκπμηςυλάέίήό",
    "cp1255": "יוהלארתבמשנע",
    "cp1256": "اليمونرتبةعد",
    "koi8_r": "оеаинтсрвлкмдпу",
    "cp866": "оеаинтсрвлкмдпу",
    "cp874": "านรอกเงมยลวดทสต่้ัี",
}
"""The most frequent letters of each script."""

_WIDE_PAGES = {"cp949": (0xB0, 0xC8), "gb18030": (0xB0, 0xD7), "cp932": (0x81, 0x98), "cp950": (0xA4, 0xC6)}
"""The first bytes of the characters in everyday use."""

_SAMPLE_WORDS = 3000
_LONGEST_KOREAN_WORD = 12


def decode(data: bytes, encoding: str | None, report: Report, sample: bytes | None = None) -> str:
    """`sample` is the part of the file that people wrote, if the rest would mislead a guess."""
    marked = unicode_encoding(data)
    if encoding is not None or marked != "utf-8":
        return _decode_as(data, encoding or marked)
    try:
        return data.decode()
    except UnicodeDecodeError:
        sample = data if sample is None else sample
    if sample.isascii():
        return data.decode("cp1252", "replace")
    if mostly_utf8 := _is_mostly_utf8(sample):
        report.advise("Some bytes are not valid UTF-8, and were read as �.", "If names look wrong, use --encoding.")
    page = "utf-8" if mostly_utf8 else guess_code_page(sample)
    if not mostly_utf8:
        report.advise(f"The file names no encoding, and was read as {page}.", "If names look wrong, use --encoding.")
    return data.decode(page, "replace")


def is_encoding(name: str) -> bool:
    try:
        b"\0\0\0\0".decode(name, "ignore")
    except (LookupError, ValueError):
        return False
    return True


def _decode_as(data: bytes, encoding: str) -> str:
    if not is_encoding(encoding):
        raise PlanError.at("", f"There is no encoding '{encoding}'. Try utf-8, utf-16, cp1252 or cp1251.")
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        text = f"The file is not valid {codecs.lookup(encoding).name}."
        raise PlanError([advised(f"line {line}", text, "Name its encoding with --encoding.")]) from None


def _is_mostly_utf8(sample: bytes) -> bool:
    text = sample.decode("utf-8", "replace")
    return text.count("\ufffd") * 5 < len(text) - len(text.encode("ascii", "ignore"))


def guess_code_page(data: bytes) -> str:
    """Task names are too short for statistics on prose, so this goes by the alphabet that each page gives."""
    words = [word for word in re.split(rb"[\x00-\x3f]+", data) if not word.isascii()]
    sample = b" ".join(list(dict.fromkeys(words))[:_SAMPLE_WORDS])
    high = len(re.findall(rb"[\x80-\xff]", sample))
    if high < len(re.findall(rb"[A-Za-z]", sample)):
        fits = {page: _fit(sample, page, alphabets, _MARKS) for page, alphabets in _LATIN_PAGES.items()}
    else:
        fits = {"cp1252": _fit(sample, "cp1252", ("",), _MARKS)}
        fits |= {page: _fit(sample, page, (letters,), "") * 1.2 for page, letters in _OTHER_PAGES.items()}
    fits |= {page: _wide_fit(sample, page, high) for page in _WIDE_PAGES}
    if high > _LONGEST_KOREAN_WORD * (sample.count(b" ") + 1):
        fits["cp949"] *= 0.9  # Chinese bytes can all be Korean too, but Korean puts spaces between words.
    best = max(fits, key=fits.__getitem__)
    if fits[best] > 0.5:
        return best
    from charset_normalizer import from_bytes

    match = from_bytes(data[:200_000], cp_isolation=list(fits)).best()
    return match.encoding if match else "cp1252"


def _fit(sample: bytes, page: str, alphabets: tuple[str, ...], marks: str) -> float:
    """The share of characters that one language accounts for."""
    text = sample.decode(page, "replace")
    special = [character for character in text if not character.isascii()]
    # A wrong page puts capitals and symbols in the middle of words.
    odd = sum(
        before.islower()
        and not letter.isascii()
        and (letter.isupper() or (letter in "£¥°±§©½µ¿¡«" and after.isalpha()))
        for before, letter, after in zip(text, text[1:], text[2:] + " ", strict=False)
    )
    known = max(sum(c in letters or c.lower() in letters or c in marks for c in special) for letters in alphabets)
    return (known - odd) / max(1, len(special))


def _wide_fit(sample: bytes, page: str, high: int) -> float:
    special = [character for character in sample.decode(page, "replace") if not character.isascii()]
    if "\ufffd" in special or not special or high < 1.2 * len(special):
        return 0
    low, top = _WIDE_PAGES[page]
    everyday = 0
    for character in special:
        code = character.encode(page, "replace")
        basic = len(code) == 2 and (code[1] > 0xA0 or page in ("cp932", "cp950"))
        everyday += (basic and low <= code[0] <= top) or unicodedata.category(character)[0] in "PZ"
    return 0.99 * everyday / len(special)
