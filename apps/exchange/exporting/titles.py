"""A form's title block: the worksheet's own fields, and what is true of this export."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.conf import settings
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from apps.failures.frozen import Frozen
from apps.tables.labels import Phrases
from apps.tables.writing import Fact

from .layouts import LAYOUTS, SIGNATURES, SUBJECT, Box, Layout

_PROJECT, _EXPORTED = gettext_lazy("Project"), gettext_lazy("Exported")
_LEADING = (gettext_lazy("Title"), gettext_lazy("Confidentiality"))
_SIGNED = (
    *(gettext_lazy("Submitted by"), gettext_lazy("Approved by")),
    *(gettext_lazy("Rejected by"), gettext_lazy("Not decided by")),
)


@dataclass(frozen=True)
class Contents:
    """A worksheet at one moment, and what the title block says about its revision."""

    worksheet: Frozen
    facts: Sequence[Fact]
    #: Who submitted and approved the revision, as (role, name and date).
    approvals: Sequence[Fact] = ()
    #: A template: how many empty lines to make ready.
    blank_lines: int = 0


def names(*labels: StrOrPromise, aliases: str = "") -> Phrases:
    """The labels in every language."""
    spelt = [aliases]
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            spelt += map(str, labels)
    return Phrases(",".join(spelt))


def title_block(layout: Layout, contents: Contents) -> tuple[list[Fact], list[Fact]]:
    """The facts, and the sign-off boxes."""
    worksheet = contents.worksheet
    kept = _own_fields(worksheet)
    rated = [(_("Rating scale"), f"1-{worksheet.scale}")]
    rated += [(_("AP table"), str(worksheet.table.name))] if worksheet.table else []
    about = rated
    if not contents.blank_lines:
        about = [
            (str(_PROJECT), worksheet.project_name),
            *contents.facts,
            *(() if layout.heading else contents.approvals),
            (_("Up to change"), f"#{worksheet.up_to_change}"),
            *rated,
            (str(_EXPORTED), timezone.localdate().isoformat()),
        ]
    if not layout.heading:
        return about + kept, []
    subject = "" if contents.blank_lines else worksheet.name
    boxes = [(str(box.label), _take(kept, box) or subject * (box is SUBJECT)) for box in layout.boxes]
    signatures = list(contents.approvals) or [(str(box.label), _take(kept, box)) for box in SIGNATURES]
    return boxes + kept + about, signatures


def _take(kept: list[Fact], box: Box) -> str:
    known = names(box.label, aliases=box.aliases)
    return next((kept.pop(place)[1] for place, (label, _value) in enumerate(kept) if label in known), "")


def _own_fields(worksheet: Frozen) -> list[Fact]:
    """A worksheet that came from an export holds that export's facts, from its project to its date. They are stale."""
    kept = [(each["label"], each["value"]) for each in worksheet.title_block]
    kept = [fact for fact in kept if fact[1] != worksheet.marking or not _places([fact], _LEADING)]
    ends = _places(kept, [_EXPORTED])
    starts = [place for place in _places(kept, [_PROJECT]) if ends and place < ends[0]]
    if not starts:
        headings = names(*(layout.heading for layout in LAYOUTS.values()))  # of a template that was filled in
        rated = _places(kept, [gettext_lazy("Rating scale"), gettext_lazy("AP table")])
        return [fact for place, fact in enumerate(kept) if fact[1] not in headings and place not in rated]
    stale = set(range(starts[-1], ends[0] + 1))
    stale.update(place for place in _places(kept, _LEADING) if place < min(len(_LEADING), starts[-1]))
    if any(kept[place][0] == "SHA-256" for place in stale):  # a revision's approvals do not cover later work
        stale.update(place for place in _places(kept, _SIGNED) if place > ends[0])
    return [fact for place, fact in enumerate(kept) if place not in stale]


def _places(facts: list[Fact], labels: Iterable[StrOrPromise]) -> list[int]:
    known = names(*labels)
    return [place for place, (label, _value) in enumerate(facts) if label in known]
