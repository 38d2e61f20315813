from django.db import models

from apps.projects.models import Project


class Memo(models.Model):
    """What was last worked out for a project. It is outside the change log, and deleting it loses nothing but time."""

    project = models.OneToOneField(Project, models.CASCADE, primary_key=True, related_name="dashboard_memo")
    #: Of the code that wrote it. Any other's is ignored.
    version = models.CharField(max_length=64)
    #: JSON: `shapes.Figures`, and the `ratings.Counted` that the next reading starts from.
    figures = models.TextField()
    counted = models.TextField()
