"""What each rating means: the project's own words, over Tables 1-3 of Seo et al. 2022 in ours for 1-10 scales."""

from decimal import Decimal
from typing import Any

from django.conf import settings
from django.utils.translation import get_language, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from .methods.occurrence import FAILURES_PER_THOUSAND
from .models import Worksheet
from .sources import Cells, sources

_SEVERITY = (
    (pgettext_lazy("severity", "None"), _("Nobody would notice an effect.")),
    (pgettext_lazy("severity", "Very minor"), _("A flaw of finish or noise that only an exacting user notices.")),
    (pgettext_lazy("severity", "Minor"), _("A flaw of finish or noise that about half of users notice.")),
    (pgettext_lazy("severity", "Very low"), _("A flaw of finish or noise that most users notice.")),
    (pgettext_lazy("severity", "Low"), _("The system works, but a secondary function performs poorly.")),
    (pgettext_lazy("severity", "Moderate"), _("The system works, but a secondary function is lost.")),
    (pgettext_lazy("severity", "High"), _("The main function performs poorly.")),
    (pgettext_lazy("severity", "Very high"), _("The main function is lost.")),
    (
        pgettext_lazy("severity", "Hazardous, with warning"),
        _("Endangers safety or the environment, or breaks a regulation, after a warning. Loss of equipment."),
    ),
    (
        pgettext_lazy("severity", "Hazardous, without warning"),
        _("Endangers safety or the environment, or breaks a regulation, with no warning. Loss of life."),
    ),
)
_OCCURRENCE_NAMES = (
    pgettext_lazy("occurrence", "Remote"),
    *[pgettext_lazy("occurrence", "Low")] * 2,
    *[pgettext_lazy("occurrence", "Moderate")] * 3,
    *[pgettext_lazy("occurrence", "High")] * 2,
    *[pgettext_lazy("occurrence", "Very high")] * 2,
)
_DETECTION = (
    (pgettext_lazy("detection", "Almost certain"), _("The controls will all but surely find it before release.")),
    (pgettext_lazy("detection", "Very high"), _("The controls are very likely to find it.")),
    (pgettext_lazy("detection", "High"), _("The controls are likely to find it.")),
    (pgettext_lazy("detection", "Moderately high"), _("The controls will find it more often than not.")),
    (pgettext_lazy("detection", "Moderate"), _("The controls may or may not find it.")),
    (pgettext_lazy("detection", "Low"), _("The controls will miss it more often than not.")),
    (pgettext_lazy("detection", "Very low"), _("The controls are likely to miss it.")),
    (pgettext_lazy("detection", "Remote"), _("The controls will seldom find it.")),
    (pgettext_lazy("detection", "Very remote"), _("The controls will hardly ever find it.")),
    (pgettext_lazy("detection", "Undetectable"), _("There is no control, or none that can find it.")),
)


def cell_key(rating: str, rank: int, part: str) -> str:
    """`part` is "name.LANGUAGE", "text.LANGUAGE", or "limit" for an occurrence rank's failures per 1,000."""
    return f"{rating}.{rank}.{part}"


def limits(top: int, cells: Cells) -> list[float | None]:
    """The most failures per 1,000 of each occurrence rank but the highest, which has no limit."""
    built_in = FAILURES_PER_THOUSAND if top == 10 else [None] * (top - 1)
    return [cells.get(cell_key("occurrence", rank, "limit"), each) for rank, each in enumerate(built_in, 1)]


def figure(value: float) -> str:
    """Without an exponent or a trailing zero."""
    return format(Decimal(str(value)).normalize(), "f")


def standard_words(top: int, cells: Cells) -> dict[str, list[tuple[str, str]]]:
    """The name and criterion that each rank has until the project words it. Those of O follow its figures."""
    figures = limits(top, cells)
    up_to = _("Up to %(count)s failures in 1,000 over the design life.")
    rates = [up_to % {"count": figure(each)} if each else "" for each in figures]
    above = _("More than %(count)s failures in 1,000 over the design life.")
    rates.append(above % {"count": figure(figures[-1])} if figures and figures[-1] else "")
    blank = [("", "")] * top
    words: dict[str, Any] = {
        "severity": _SEVERITY if top == 10 else blank,
        "occurrence": zip(_OCCURRENCE_NAMES if top == 10 else [""] * top, rates, strict=True),
        "detection": _DETECTION if top == 10 else blank,
    }
    return {rating: [(str(name), str(text)) for name, text in ranks] for rating, ranks in words.items()}


def criteria(worksheet: Worksheet, scale: int | None = None) -> dict[str, list[dict[str, Any]]]:
    """For each of S, O and D, the name and the criterion of each rank in the active language, or no ranks at all."""
    top = scale or worksheet.scale
    cells = sources.scale_cells(worksheet.project_id, top)
    language = get_language() or "en"

    def worded(rating: str, rank: int, part: str, standard: str) -> str:
        """What the team wrote in another language is better than nothing."""
        written = {code: cells.get(cell_key(rating, rank, f"{part}.{code}")) for code, _name in settings.LANGUAGES}
        return written.get(language) or standard or next(filter(None, written.values()), "")

    found = {}
    for rating, words in standard_words(top, cells).items():
        ranks = [
            {"rank": rank, "name": worded(rating, rank, "name", name), "text": worded(rating, rank, "text", text)}
            for rank, (name, text) in enumerate(words, 1)
        ]
        found[rating] = ranks if any(each["name"] or each["text"] for each in ranks) else []
    return found
