from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from . import services
from .models import Project, Role


class NewProjectForm(forms.ModelForm):
    class Meta:
        model = Project
        fields = ["name"]
        labels = {"name": _("Project name")}


class ProjectForm(forms.ModelForm):
    ap_table = forms.ChoiceField(
        label=_("AP table"), help_text=_("Worksheets follow it unless they choose their own. The tables often differ.")
    )

    class Meta:
        model = Project
        fields = ["name", "description", "ap_table", "marking", "archived"]
        widgets = {"description": forms.Textarea({"rows": 3})}
        help_texts = {
            "marking": _("Printed on every page of a report or export."),
            "archived": _("An archived project can be read but not changed."),
        }

    def __init__(self, data: Any, project: Project) -> None:
        super().__init__(data, initial={name: getattr(project, name) for name in self.Meta.fields})
        self.fields["ap_table"].choices = services.ap_tables(project).items()  # type: ignore[attr-defined]


class RoleForm(forms.Form):
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, initial=Role.EDITOR)


class MemberForm(RoleForm):
    username = forms.CharField(label=_("Username"), max_length=150)


class InvitationForm(RoleForm):
    reusable = forms.BooleanField(label=_("Several people can use this link"), required=False)
