"""Scales, AP tables and comparisons as files."""

from drf_spectacular.utils import extend_schema, extend_schema_view

from apps.projects.downloads import Download
from apps.projects.models import Project
from apps.tables.writing import Table
from apps.web.api import validated

from .. import comparing, criteria, exporting, tables
from .shapes import TablePairSerializer


class ScaleFile(Download):
    """The criteria of S, O and D in both languages. The import kind `scale` reads the file back."""

    def table(self, project: Project) -> Table:
        top = criteria.check_top(self.kwargs["top"])
        return exporting.scale_table(top, criteria.shown_cells(top, criteria.own_cells(project.pk, top)))


class ApTableFile(Download):
    """An AP table's bands. The import kind `ap_table` reads the file back."""

    def table(self, project: Project) -> Table:
        return exporting.bands_table(tables.find_table(project, self.kwargs["key"])[0])


@extend_schema_view(get=extend_schema(parameters=[TablePairSerializer]))
class DisagreementFile(Download):
    """The rows on which two AP tables disagree."""

    def table(self, project: Project) -> Table:
        return exporting.disagreement_table(comparing.compare(project, **validated(TablePairSerializer, self.request)))
