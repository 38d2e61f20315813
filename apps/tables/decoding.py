"""Finds the encoding of a text file."""

import codecs
import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from django.utils.translation import gettext as _

from .workbook import TableError

#: What a user can pick where the guess is wrong: label by codec.
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp949": "CP949 (EUC-KR)",
    "gb18030": "GBK (GB18030)",
    "cp950": "Big5",
    "cp932": "Shift-JIS",
    "cp1252": "Windows-1252",
    "cp1250": "Windows-1250",
    "cp1251": "Windows-1251",
    "cp1254": "Windows-1254",
}

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: For each code page, the byte pairs that hold its language's everyday characters.
_EVERYDAY = {
    "cp949": ((0xA1A1, 0xA3FE), (0xA5A1, 0xA9FE), (0xB0A1, 0xC8FE)),
    "gb18030": ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7FE)),
    "cp950": ((0xA140, 0xC67E),),
    "cp932": ((0x8140, 0x9872),),
}
# The same bytes are valid Korean and Chinese, but only the right reading is rich in its language's commonest signs.
_COMMONEST = {
    "cp949": "이다의는에을를하고가지기로한서리자도사시정수부대인스전일어으품장동성상제검불량원조치설계공능모드생출영향",
    "gb18030": "的一是不了在有人中大为上个用时要出生能对过发电动度效失模式原因施措检测制控设计品工件后果严重故障影响",
    "cp950": "的一是不了在有人中大為上個用時要出生能對過發電動度效失模式原因施措檢測制控設計品工件後果嚴重故障影響",
    "cp932": "のにるとはをたがしでていなれーンスルトリ度故障影響原因発生検出対策機能部品不良",
}
_SAMPLE = 64 * 1024
_NON_ASCII = re.compile(r"[^\x00-\x7f]")
_WESTERN = re.compile(r"[À-ÖØ-öø-ÿŒœ°±µ²³–—‘’“”„…€×«»•®™§ºª½¼¿¡\xa0]")
_UNIT = re.compile(r"\d ?[°µ][A-Za-z]|±\d")
# Two-byte signs, read as Cyrillic, have capitals in the middle of words.
_CYRILLIC_WORD = re.compile(r"(?<![^\x00-\x7f]|[A-Za-z])[А-Яа-яё][а-яё]{2,}(?![^\x00-\x7f]|[A-Za-z])")
_NEAR_WESTERN = ("cp1250", "cp1254")
_HIGH_RUN = re.compile(r"[^\x00-\x7f]{3,}")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b]")


class Decoded(NamedTuple):
    text: str
    encoding: str
    warnings: list[str]


def decode(data: bytes, encoding: str = "", recognise: Callable[[str], int] | None = None) -> Decoded:
    """`recognise` counts the words that the caller expects in a text, which tells look-alike code pages apart."""
    marked = next((codec for bom, codec in _BOMS if data.startswith(bom)), "")
    warnings: list[str] = []
    if encoding in ("", "utf-16"):
        encoding = _wide(data) or encoding
    encoding = marked or encoding or _guess(data, recognise, warnings)
    try:
        content = data.decode(encoding)
    except LookupError:
        raise TableError(_("“%(encoding)s” is not a known encoding.") % {"encoding": encoding}, "encoding") from None
    except UnicodeError:
        content = data.decode(encoding, "replace")
        line = content.count("\n", 0, content.find("\ufffd")) + 1
        warnings.append(
            _("Some characters, the first on line %(line)d, are not valid %(encoding)s and are shown as �.")
            % {"line": line, "encoding": ENCODINGS.get(encoding, encoding)}
        )
    content = content.lstrip("\ufeff").rstrip("\x1a\x00")
    if len(_CONTROL.findall(content[:_SAMPLE])) > 2 + len(content[:_SAMPLE]) // 50:
        raise TableError(
            _("This is not a spreadsheet. If document security (DRM) encrypted it, release it first."), "format"
        )
    # A Mac writes Korean and accents decomposed.
    return Decoded(unicodedata.normalize("NFC", content), encoding, warnings)


def _wide(data: bytes) -> str:
    """UTF-16 without a mark shows in its delimiters and digits, whose other byte is zero."""
    sample = data[:_SAMPLE].rstrip(b"\x00")
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > max(len(sample) // 50, 1) and max(even, odd) > 3 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def _guess(data: bytes, recognise: Callable[[str], int] | None, warnings: list[str]) -> str:
    first = re.search(rb"[\x80-\xff]", data) if not data.isascii() else None
    if first is None:
        return "utf-8"
    start = max(first.start() - 200, 0)
    sample = data[start : start + _SAMPLE]
    as_utf8 = codecs.getincrementaldecoder("utf-8")("replace").decode(sample, len(sample) < _SAMPLE)
    if as_utf8.count("\ufffd") <= len(_NON_ASCII.findall(as_utf8)) // 4 or b"\xef\xbf\xbd" in sample:
        return "utf-8"
    scores = {}
    for codec in (*_EVERYDAY, "cp1251", "cp1252"):
        content = codecs.getincrementaldecoder(codec)("replace").decode(sample, len(sample) < _SAMPLE)
        scores[codec] = _plausibility(content, codec) + (min(recognise(content[:8000]), 5) / 4 if recognise else 0)
    for codec in _NEAR_WESTERN:
        # Their accents look as natural in Windows-1252, so only words that the caller knows can tell.
        gained = recognise and recognise(sample[:8000].decode(codec, "replace")) > recognise(content[:8000])
        scores[codec] = max(scores["cp1252"], 1) + 0.2 if gained else -1
    best, second = sorted(scores, key=lambda codec: -scores[codec])[:2]
    content = sample.decode(best, "replace")
    scant = best in _EVERYDAY and len(set(_NON_ASCII.findall(content))) < 8
    if scant or best in _NEAR_WESTERN or scores[best] - scores[second] < 0.15 or _plausibility(content, best) < 0.6:
        warnings.append(
            _("The encoding is not certain; it was read as %(encoding)s. If text looks wrong, save it as CSV UTF-8.")
            % {"encoding": ENCODINGS[best]}
        )
    return best


def _plausibility(content: str, codec: str) -> float:
    """About 1 or more for natural text in the code page's language, and less for a wrong reading."""
    signs = _NON_ASCII.findall(content)[:4000]
    if not signs:
        return 0
    broken = 5 * signs.count("\ufffd") / len(signs)
    if codec == "cp1252":
        in_runs = sum(map(len, _HIGH_RUN.findall(content))) / len(_NON_ASCII.findall(content))
        western = sum(bool(_WESTERN.match(sign)) for sign in signs) + len(_UNIT.findall(content[:8000]))
        return western / len(signs) - in_runs - broken
    if codec == "cp1251":
        in_words = sum(map(len, _CYRILLIC_WORD.findall(content))) / len(_NON_ASCII.findall(content))
        return 1.3 * in_words - broken
    codes = [int.from_bytes(sign.encode(codec, "replace")) for sign in signs]
    everyday = sum(any(low <= code <= high for low, high in _EVERYDAY[codec]) for code in codes)
    common = sum(sign in _COMMONEST[codec] for sign in signs)
    # An accent misread as a double-byte sign stands alone among Latin letters.
    alone = len(re.findall(r"[A-Za-z][^\x00-\x7f](?![^\x00-\x7f])|(?<![^\x00-\x7f])[^\x00-\x7f][a-z]", content[:8000]))
    return (everyday + common - alone) / len(signs) - broken
