"""The rows behind a figure, for its page, its route and its file."""

from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import serializers

from apps.production.assessing import read_sheet
from apps.projects.models import Project

from .parts import production_risks
from .ratings import Setup
from .rows import SELECTIONS, list_rows
from .shapes import ProductionRisk, RatedRow


class RowChoiceSerializer(serializers.Serializer):
    show = serializers.ChoiceField(list(SELECTIONS), default="required", help_text="Which figure's rows.")
    worksheet = serializers.UUIDField(default=None, help_text="Only this worksheet's.")


class RiskChoiceSerializer(serializers.Serializer):
    risk = serializers.ChoiceField(["H", "M", "L"], required=False)
    likelihood = serializers.IntegerField(min_value=1, max_value=5, required=False)
    effect = serializers.IntegerField(min_value=1, max_value=5, required=False)


class FoundRows:
    """What a paginator takes: a length, and slices. Use it under `ledger.consistent_read`."""

    def __init__(self, project: Project, show: str, worksheet: UUID | None) -> None:
        setup = Setup(project)
        self.show, self.tables = show, setup.tables()
        self.worksheets = [each for each in setup.worksheets if not each.archived]
        if worksheet:
            if str(worksheet) not in self.tables:
                raise ValidationError({"worksheet": _("This worksheet is archived, or not in this project.")})
            self.tables = {str(worksheet): self.tables[str(worksheet)]}
        self._read: tuple[int, int, list[RatedRow]] | None = None

    def expect(self, offset: int, limit: int) -> "FoundRows":
        """Reads the page that will be asked for, since the same pass over the rows counts them."""
        count, rows = list_rows(self.tables, self.show, limit, offset)
        self._read = count, offset, rows
        return self

    def __len__(self) -> int:
        return self._read[0] if self._read else list_rows(self.tables, self.show, 1)[0]

    def __getitem__(self, part: slice) -> list[RatedRow]:
        if self._read and self._read[1] == part.start:
            return self._read[2][: part.stop - part.start]
        return list_rows(self.tables, self.show, part.stop - part.start, part.start)[1]


def find_risks(project: Project, choice: dict[str, Any]) -> list[ProductionRisk]:
    return [each for each in production_risks(read_sheet(project.pk)) if choice.items() <= each.items()]
