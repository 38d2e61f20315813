from itertools import groupby
from typing import Any
from uuid import UUID

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.failures.fields import FIELDS
from apps.projects import access
from apps.projects.models import Project

from .foundations import releases
from .methods.terms import MAX_QUERY
from .searching import CUSTOM, SEARCHED


class SearchForm(forms.Form):
    q = forms.CharField(label=_("Words to find"), max_length=MAX_QUERY, required=False)
    project = forms.TypedChoiceField(label=_("Project"), required=False, coerce=UUID, empty_value=None)
    field = forms.ChoiceField(label=_("Column"), required=False)

    def __init__(self, data: Any, user: User) -> None:
        super().__init__(data)
        fields: Any = self.fields
        projects = access.visible(Project.objects.order_by("name"), user, via="pk").values_list("pk", "name")
        fields["q"].widget.attrs.update(autofocus=True, autocomplete="off")
        fields["project"].choices = [("", _("All my projects")), *projects]
        columns = ((key, _("Custom columns") if key == CUSTOM else FIELDS[key].label) for key in SEARCHED)
        fields["field"].choices = [("", _("Every column")), *columns]


class StartForm(forms.Form):
    revision = forms.TypedChoiceField(label=_("Foundation"), coerce=UUID)
    name = forms.CharField(label=_("Name of the new worksheet"), max_length=200)

    def __init__(self, data: Any, user: User) -> None:
        super().__init__(data, auto_id="foundation-%s")
        fields: Any = self.fields
        fields["revision"].choices = [
            (
                f"{project.name} [{project.marking}]" if project.marking else project.name,
                [(each.pk, f"{each.worksheet.name} · {each}") for each in own],
            )
            for project, own in groupby(releases(user), key=lambda each: each.worksheet.project)
        ]
