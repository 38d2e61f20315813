"""Recognises a column's label among the names that a field goes by, however it is spelt."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache

from rapidfuzz import process
from rapidfuzz.distance import OSA

from .workbook import Cell

#: How well a label fits a field.
PREFERRED = 1.1
EXACT = 1.0
CONTAINED = 0.6
WEAK = 0.5

#: Longer text is a sentence, not a label.
MAX_LABEL = 200

_CJK = "\u1100-\u11ff\u3040-\u30ff\u3400-\u9fff\uac00-\ud7a3"
_HAS_CJK = re.compile(f"[{_CJK}]")
_WORD = re.compile(f"[{_CJK}]+|[^\\W\\d_{_CJK}]+")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]|[A-Z]{2})|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_PLURAL = re.compile(r"(?<=[a-zA-Z]{3})\([sSnx]\)|(?<=[a-z])\(e[ns]\)")
_NUMBERING = re.compile(r"^\s*(\(?[a-z]\d?\)|\d+[a-z]?[.)])\s*(?=\w\w)|\([a-z]\d?\)\s*$")
_ENCLOSED = re.compile(r"[(\[][^)\]]*[)\]]?")
_PARTS = re.compile(r"[()\[\]\n/|]")


class Kind(Enum):
    """What a field's cells hold."""

    TEXT = "text"
    NUMBER = "number"
    DATE = "date"
    ANY = "any"


@dataclass(frozen=True)
class FieldSpec:
    """A field and the labels that it goes by. Each list of labels is one string, with commas between them."""

    key: str
    kind: Kind
    #: Found in a longer label too.
    names: str
    #: Like `names`, but win where several columns fit the field.
    preferred: str = ""
    #: Count only as the whole label, and only where no column fits better.
    weak: str = ""
    #: Words that rule the field out, such as "no" in "Part no".
    unless: str = ""
    #: In a label that names two fields, such as "Cause of failure mode", the higher rank is the subject.
    rank: int = 0
    #: Tells a valid cell, where the kind alone does not.
    accepts: Callable[[Cell], bool] | None = None


def words(label: str) -> list[str]:
    """The words of a label in lower case, without accents, digits, punctuation or a plural s."""
    label = _CAMEL.sub(" ", _PLURAL.sub("", unicodedata.normalize("NFKC", label))).casefold()
    if not label.isascii():
        label = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", label)))
    return [word[:-1] if len(word) > 3 and word[-1] == "s" else word for word in _WORD.findall(label)]


def squash(label: str) -> str:
    """A label reduced to its letters, so that "S e v", "SEV." and "Sev" are one."""
    return _squash(words(label))


def _squash(parts: Iterable[str]) -> str:
    return "".join(parts).replace("ss", "s")


class Phrases:
    """Finds any of some phrases in a text: as whole words, or anywhere in Korean, Chinese and Japanese."""

    def __init__(self, phrases: str) -> None:
        self.keys = {key for phrase in phrases.split(",") if (key := squash(phrase))}
        self._cjk = [key for key in self.keys if _HAS_CJK.search(key)]

    def within(self, label: str) -> bool:
        return self.among(words(label[:MAX_LABEL]))

    def among(self, parts: list[str]) -> bool:
        whole = _squash(parts)
        return not self.keys.isdisjoint(_runs(parts)) or (not whole.isascii() and any(k in whole for k in self._cjk))

    def __contains__(self, label: str) -> bool:
        return len(label) <= MAX_LABEL and squash(label) in self.keys


def _runs(parts: list[str]) -> list[str]:
    return [_squash(parts[start:end]) for start in range(len(parts)) for end in range(start + 1, len(parts) + 1)[:6]]


class Vocabulary:
    """The fields of one kind of table.

    `fillers` are words that add nothing to a label, such as "potential". `subject` is the field that the rows are
    about: a title block may name many of the others, but not this one.
    """

    def __init__(self, fields: Iterable[FieldSpec], fillers: str = "", subject: str = "") -> None:
        self.subject = subject
        self.fields = {spec.key: spec for spec in fields}
        self._fillers = Phrases(fillers).keys
        cjk = sorted(filter(_HAS_CJK.search, self._fillers), key=len, reverse=True)
        self._cjk_fillers = re.compile("|".join(cjk) or "$^")
        self._unless = {key: Phrases(spec.unless) for key, spec in self.fields.items()}
        self._preferred = {key: Phrases(spec.preferred) for key, spec in self.fields.items()}
        self._names: dict[str, dict[str, float]] = {}
        known = set(words(fillers))
        for spec in self.fields.values():
            known.update(words(f"{spec.names} {spec.preferred} {spec.weak} {spec.unless}"))
            for names, score in ((spec.weak, WEAK), (spec.names, EXACT), (spec.preferred, PREFERRED)):
                for key in Phrases(names).keys:
                    self._names.setdefault(key, {})[spec.key] = score
        self._known = known
        self._spellings = sorted(word for word in known if len(word) > 4 and word.isascii())
        self._cjk_names = [key for key in self._names if len(key) > 1 and _HAS_CJK.search(key)]
        # German joins its words, so a long name is looked for inside a word too.
        self._long_names = [key for key in self._names if len(key) > 6 and key in known and key.isascii()]
        self.exact = lru_cache(8192)(self._exact)
        self.match = lru_cache(8192)(self._match)
        self._corrected = lru_cache(8192)(self._correct)

    def _exact(self, label: str) -> dict[str, float]:
        """The fields of which the label, or one language of it, is a name."""
        if not label or len(label) > MAX_LABEL:
            return {}
        label = _NUMBERING.sub("", unicodedata.normalize("NFKC", label))
        parts = self._words(label)
        if whole := self._look_up(parts):
            return whole
        variants = [self._words(_ENCLOSED.sub(" ", label))]
        if not label.isascii():
            variants += [[word for word in parts if bool(_HAS_CJK.match(word)) == cjk] for cjk in (True, False)]
        for variant in variants:
            found = {key: fit for key, fit in self._look_up(variant).items() if not self._unless[key].among(parts)}
            if found and (max(found.values()) > WEAK or variant is variants[0]):
                return {key: fit - 0.02 for key, fit in found.items()}
        return {}

    def _match(self, label: str) -> dict[str, float]:
        """How well the label fits each field that it may name."""
        found = self.exact(label)
        if len(label) > MAX_LABEL or max(found.values(), default=0) > WEAK:
            return found
        parts = self._words(label)
        # A gloss in brackets says less than the label proper.
        inside = self._contained(self._words(_ENCLOSED.sub(" ", label))) or self._contained(parts)
        for part in _PARTS.split(label):
            for key, fit in self.exact(part).items():
                if fit <= WEAK and self.fields[key].kind is Kind.NUMBER and f"({part})" in label:
                    inside.setdefault(key, fit - 0.05)
        # A long label that holds a preferred name may mention anything else in passing.
        spared = {key for key in inside if len(parts) > 8 and self._preferred[key].among(parts)}
        return {key: fit for key, fit in inside.items() if key in spared or not self._unless[key].among(parts)} | found

    def _words(self, label: str) -> list[str]:
        return [self._corrected(word) for word in words(label)]

    def _correct(self, word: str) -> str:
        if len(word) < 5 or word in self._known or not word.isascii():
            return word
        similar = [known for known in self._spellings if known[0] == word[0]]
        nearest = process.extractOne(word, similar, scorer=OSA.distance, score_cutoff=1 + (len(word) > 9))
        return nearest[0] if nearest else word

    def _look_up(self, parts: list[str]) -> dict[str, float]:
        whole = _squash(parts)
        lean = self._cjk_fillers.sub("", _squash(word for word in parts if word not in self._fillers))
        # Written a letter to a line, a word keeps its plural s.
        return self._names.get(whole) or self._names.get(lean) or self._names.get(whole[:-1] * (whole[-1:] == "s"), {})

    def _contained(self, parts: list[str]) -> dict[str, float]:
        whole = _squash(parts)
        names = {run for run in _runs(parts) if run in self._names and not _HAS_CJK.search(run)}
        names.update(name for name in self._long_names if any(name in word for word in parts))
        if not whole.isascii():
            names.update(name for name in self._cjk_names if name in whole)
        strong = {name for name in names if max(self._names[name].values()) > WEAK}
        found: dict[str, float] = {}
        for name in strong:
            if any(name != other and name in other for other in strong):
                continue
            for key, score in self._names[name].items():
                if score > WEAK:
                    fit = CONTAINED + 0.2 * len(name) / len(whole) + (score - EXACT)
                    found[key] = max(found.get(key, 0), fit)
        top = max((self.fields[key].rank for key in found if self.fields[key].kind is Kind.TEXT), default=0)
        return {key: fit for key, fit in found.items() if self.fields[key].rank >= top}
