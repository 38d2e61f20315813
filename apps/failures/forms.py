from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.projects.models import Project
from apps.projects.services import ap_tables

from .choices import Kind


class NewWorksheetForm(forms.Form):
    name = forms.CharField(label=_("Worksheet name"), max_length=200)
    kind = forms.ChoiceField(
        label=_("Kind of worksheet"),
        choices=Kind.choices,
        required=False,
        help_text=_("It decides which columns are shown. Changing it later loses nothing."),
    )

    def clean_kind(self) -> str:
        return self.cleaned_data["kind"] or self.initial.get("kind", Kind.DESIGN.value)


class WorksheetForm(NewWorksheetForm):
    scale = forms.TypedChoiceField(
        label=_("Rating scale"),
        choices=[(top, f"1-{top}") for top in range(10, 1, -1)],
        coerce=int,
        help_text=_("A scale shorter than 1-10 has AP only with a table of its own: make one under Scales."),
    )
    ap_table = forms.ChoiceField(label=_("AP table"), required=False)
    design_life = forms.FloatField(
        label=_("Design life (hours)"),
        required=False,
        help_text=_("With an item's failure rate, it gives a suggested occurrence rating."),
    )
    mission_time = forms.FloatField(
        label=_("Mission time (hours)"),
        required=False,
        help_text=_("The time t of an FMECA, for each failure mode that does not give its own."),
    )
    title_block = forms.CharField(
        label=_("Title block"),
        required=False,
        max_length=50_000,
        widget=forms.Textarea({"rows": 6}),
        help_text=_("One “label: value” a line, such as “Part number: 40-112”. It heads exports and reports."),
    )
    archived = forms.BooleanField(
        label=_("Archived"), required=False, help_text=_("An archived worksheet can be read but not changed.")
    )

    def __init__(self, data: Any, project: Project, initial: dict[str, Any]) -> None:
        self.stored_block = initial["title_block"]
        lines = (f"{each['label']}: {each['value']}" if each["label"] else each["value"] for each in self.stored_block)
        super().__init__(data, initial={**initial, "title_block": "\n".join(" ".join(line.split()) for line in lines)})
        tables = ap_tables(project)
        following = ("", _("As the project: %(table)s") % {"table": tables[project.ap_table]})
        self.fields["ap_table"].choices = [following, *tables.items()]  # type: ignore[attr-defined]

    def clean_title_block(self) -> list[dict[str, str]]:
        lines = self.cleaned_data["title_block"].splitlines()
        if lines == self.initial["title_block"].splitlines():  # the lines cannot hold all that the block can
            return self.stored_block
        pairs = (line.split(":", 1) if ":" in line else ("", line) for line in lines if line.strip())
        return [{"label": label.strip(), "value": value.strip()} for label, value in pairs]
