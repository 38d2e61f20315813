"""The colours of every format. A block names a tone, and never a colour."""

from math import ceil
from typing import Literal, NamedTuple

Tone = Literal[
    "high", "medium", "low", "good", "bad", "warning", "neutral", "accent", "dark",
    "heat1", "heat2", "heat3", "heat4", "heat5",
]  # fmt: skip


class Colours(NamedTuple):
    fill: str
    #: For text on the fill.
    ink: str
    #: A pale fill, for a surface that holds ordinary text.
    wash: str


#: High, medium and low are the colours of H, M and L in static/css/base.css.
COLOURS: dict[Tone, Colours] = {
    "high": Colours("#c62828", "#ffffff", "#fbe3e1"),
    "medium": Colours("#f5b83d", "#3d2a00", "#fef3d6"),
    "low": Colours("#a9dcb9", "#0f3d20", "#eef8f1"),
    "good": Colours("#17693a", "#ffffff", "#ebf8f0"),
    "bad": Colours("#b42318", "#ffffff", "#fef1f0"),
    "warning": Colours("#7a4b00", "#ffffff", "#fff6e0"),
    "neutral": Colours("#aab2c0", "#1b2230", "#eceef3"),
    "accent": Colours("#2451c6", "#ffffff", "#eaf0ff"),
    "dark": Colours("#1b2230", "#ffffff", "#eceef3"),
    "heat1": Colours("#d5e0fb", "#1b2230", "#eaf0ff"),
    "heat2": Colours("#aec2f5", "#1b2230", "#eaf0ff"),
    "heat3": Colours("#809eea", "#1b2230", "#eaf0ff"),
    "heat4": Colours("#3f69d4", "#ffffff", "#eaf0ff"),
    "heat5": Colours("#1c3f9c", "#ffffff", "#eaf0ff"),
}
_HEAT: tuple[Tone, ...] = ("heat1", "heat2", "heat3", "heat4", "heat5")


def heat(count: int, most: int) -> Tone | None:
    """The shade of `count` where `most` is the darkest. Zero has none."""
    return _HEAT[ceil(len(_HEAT) * count / most) - 1] if count else None
