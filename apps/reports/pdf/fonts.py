"""Which font shows a character, and how wide it is there."""

import logging
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from django.contrib.staticfiles import finders
from fontTools.ttLib import TTFont

FAMILY = "Pretendard"
#: Tried before the other installed fonts. Korean ones lead, for the Korean shapes of Hanja.
_PREFERRED = (
    "Noto Sans CJK KR", "Noto Sans KR", "Malgun Gothic", "Apple SD Gothic Neo", "Microsoft YaHei", "Yu Gothic",
    "PingFang SC", "Segoe UI", "Segoe UI Symbol", "Noto Sans", "DejaVu Sans",
)  # fmt: skip

logger = logging.getLogger(__name__)


class Face(NamedTuple):
    family: str
    path: str
    #: Its place in a file that holds several.
    number: int = 0


def folder() -> Path:
    return Path(str(finders.find("vendor/pretendard/print")))


@cache
def own_widths(bold: bool) -> dict[str, float]:
    return _widths(Face(FAMILY, str(folder() / f"{FAMILY}-{'Bold' if bold else 'Regular'}.otf")))


def _widths(face: Face) -> dict[str, float]:
    """In ems, by character."""
    with TTFont(face.path, fontNumber=face.number, lazy=True) as font:
        # Naming the glyphs from their outlines' table is slow in a large font, and any names will do.
        font.setGlyphOrder(list(map(str, range(font["maxp"].numGlyphs))))
        glyphs = font.getBestCmap() or {}
        advances, em = font["hmtx"].metrics, font["head"].unitsPerEm
        return {chr(code): advances[name][0] / em for code, name in glyphs.items()}


def installed() -> list[Face]:
    """The plainest face of each of the system's families, the preferred ones first."""
    import typst

    fonts = [each for each in typst.Fonts(include_embedded_fonts=False).fonts() if each.path]
    fonts.sort(key=lambda each: (each.style != "normal", abs(each.weight - 400), abs(each.stretch - 1)), reverse=True)
    # macOS has a font that claims every character, and shows a box for each.
    faces = {
        each.family: Face(each.family, str(each.path), each.index) for each in fonts if "Resort" not in each.family
    }
    ranked = [faces.pop(name) for name in _PREFERRED if name in faces] + [faces[name] for name in sorted(faces)]
    by_file: dict[str, Face] = {}
    for face in ranked:  # the faces of one file have the same characters, and a large one is slow to open
        by_file.setdefault(face.path, face)
    return list(by_file.values())


class Fallbacks:
    """Opens the system's fonts one by one, and only as far as a document's characters need."""

    def __init__(self) -> None:
        self._unopened: Iterator[Face] | None = None
        self._opened: list[str] = []
        self._found: dict[str, tuple[str, float]] = {}
        self._used: set[str] = set()

    @property
    def families(self) -> list[str]:
        return [each for each in self._opened if each in self._used]

    def width(self, character: str) -> float | None:
        if self._unopened is None:
            self._unopened = iter(installed())
        while character not in self._found:
            if (face := next(self._unopened, None)) is None:
                return None
            self._open(face)
        family, width = self._found[character]
        self._used.add(family)
        return width

    def _open(self, face: Face) -> None:
        try:
            widths = _widths(face)
        except Exception as error:  # a damaged font fails in many ways, and none should stop an export
            logger.warning("The font %s cannot be read: %s", face.path, error)
            return
        self._opened.append(face.family)
        self._found = {each: (face.family, width) for each, width in widths.items()} | self._found
