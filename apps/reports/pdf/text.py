"""Measures text, and breaks it into lines."""

import re
import unicodedata
from collections.abc import Callable, Iterator

from .fonts import Fallbacks, own_widths

#: From one line to the next, in ems. paint.typ has the same.
PITCH = 1.3

_BREAKS = re.compile(r"\r\n|[\r\v\f\x85\u2028\u2029]")
#: A word with the spaces after it. Korean breaks at spaces too; Chinese and Japanese have none, and break anywhere.
_WORDS = re.compile(r"[\u3040-\u30ff\u4e00-\u9fff][、。，）」]* *|[^ \u3040-\u30ff\u4e00-\u9fff]+ *| +")
_JOINTS = re.compile(r"(?<=[-/_·])(?=\S)|(?<=\S)(?=\()")


def _is_invisible(character: str) -> bool:
    return unicodedata.category(character) in ("Cc", "Cf") or "\ufe00" <= character <= "\ufe0f"


class Typesetter:
    """For one document: it remembers the fonts that were needed, and the characters that none has."""

    def __init__(self) -> None:
        self.fallbacks = Fallbacks()
        self.missing: set[str] = set()
        self._widths = {bold: dict(own_widths(bold)) for bold in (False, True)}
        self._plain = {each for each in self._widths[False] if each.isprintable() and not _is_invisible(each)}

    def clean(self, text: str) -> str:
        """The text as it is printed. A character that no font has is spelt as its code, so that it is not lost."""
        text = unicodedata.normalize("NFC", text.strip())
        if self._plain.issuperset(text):
            return text
        return "".join(each if each in self._plain else self._shown(each) for each in _BREAKS.sub("\n", text))

    def _shown(self, character: str) -> str:
        if character.isspace():
            return character if character == "\n" else " "
        if _is_invisible(character):
            return ""
        if (width := self.fallbacks.width(character)) is None:
            self.missing.add(character)
            return f"[{code_of(character)}]"
        # The bold face is not measured. Ideographs keep their square, and letters grow by up to a fifth.
        self._widths[False][character], self._widths[True][character] = width, width if width == 1 else 1.2 * width
        self._plain.add(character)
        return character

    def measure(self, line: str, size: float, bold: bool = False) -> float:
        """Of a line that is clean."""
        return size * sum(map(self._widths[bold].__getitem__, line))

    def width(self, text: str, size: float, bold: bool = False) -> float:
        return max(self.measure(line, size, bold) for line in self.clean(text).split("\n"))

    def longest_word(self, text: str, size: float, bold: bool = False) -> float:
        words = _WORDS.findall(self.clean(text).replace("\n", " "))
        return max((self.measure(word.rstrip(), size, bold) for word in words), default=0)

    def wrap(self, text: str, width: float, size: float, bold: bool = False) -> list[str]:
        room = width / size + 1e-6
        return [line for each in self.clean(text).split("\n") for line in self._lines(each, room, bold)]

    def clip(self, text: str, width: float, size: float, bold: bool = False) -> str:
        """One line, for text that stands in full elsewhere."""
        line = self.clean(text).replace("\n", " ")
        if self.measure(line, size, bold) <= width:
            return line
        while line and self.measure(f"{line}…", size, bold) > width:
            line = line[: min(len(line) - 1, int(width))]
        return f"{line}…"

    def _lines(self, paragraph: str, room: float, bold: bool) -> Iterator[str]:
        width_of = self._widths[bold].__getitem__
        if sum(map(width_of, paragraph)) <= room:
            yield paragraph.rstrip()
            return
        line, used = "", 0.0
        for piece in _pieces(paragraph, lambda text: sum(map(width_of, text.rstrip())) <= room):
            if line and used + sum(map(width_of, piece.rstrip())) > room:
                yield line.rstrip()
                line, used = "", 0
            line, used = line + piece, used + sum(map(width_of, piece))
        yield line.rstrip()


def _pieces(paragraph: str, fits: Callable[[str], bool]) -> Iterator[str]:
    """What a line may end after: a word; in one that is too long, a joint; failing that, any character."""
    for word in _WORDS.findall(paragraph):
        if fits(word):
            yield word
            continue
        for part in _JOINTS.split(word):
            yield from [part] if fits(part) else part


def code_of(character: str) -> str:
    return f"U+{ord(character):04X}"
