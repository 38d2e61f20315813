"""What each rating means on the 1-10 scales: Tables 1-3 of Seo et al. 2022, in our own words."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from .models import Worksheet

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
#: Failures per 1,000 items over the design life, for ranks 1 to 9.
FAILURES_PER_THOUSAND = (0.00058, 0.0068, 0.063, 0.46, 2.7, 12.4, 46, 134, 316)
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


def criteria(worksheet: Worksheet) -> dict[str, list[dict[str, Any]]]:
    """For each of S, O and D, the name and the criterion of each rank. Other scales than 1-10 have none."""
    rates = [_("Up to %(count)s failures in 1,000 over the design life.") % {"count": n} for n in FAILURES_PER_THOUSAND]
    rates.append(
        _("More than %(count)s failures in 1,000 over the design life.") % {"count": FAILURES_PER_THOUSAND[-1]}
    )
    scales: dict[str, Any] = {
        "severity": _SEVERITY,
        "occurrence": zip(_OCCURRENCE_NAMES, rates, strict=True),
        "detection": _DETECTION,
    }
    return {
        rating: [
            {"rank": rank, "name": str(name), "text": str(text)}
            for rank, (name, text) in enumerate(ranks if worksheet.scale == 10 else (), 1)
        ]
        for rating, ranks in scales.items()
    }
