"""Adopts a calibration into the project's settings."""

from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.projects import access
from apps.projects.ledger import Idempotency, Writer, consistent_read, writing
from apps.projects.models import Project
from apps.web.errors import Conflict

from ..assessing import read_sheet
from ..methods.regression import Fit
from ..services.settings import store_settings
from .fitting import Calibration, Proposal, calibrate


def read_calibration(user: User, pk: UUID) -> tuple[Project, Calibration]:
    with consistent_read():
        project = access.find_project(user, pk)
        sheet = read_sheet(project.pk)
    return project, calibrate(sheet)


def adopt(user: User, project: Project, values: dict[str, Any], *, once: Idempotency | None = None) -> Writer:
    """`values` must be those of a proposal as it stands now, so that the log never calls other figures a fit."""
    with writing(project.pk, user, "production.calibrate", once=once) as writer:
        if writer.repeated:
            return writer
        found = calibrate(read_sheet(project.pk))
        offered = [each for each in (found.refitted, found.recut) if isinstance(each, Proposal)]
        proposal = next((each for each in offered if each.values == values), None)
        if proposal is None:
            message = _("The rows or the settings have changed since this was fitted. Look at the new fit first.")
            raise Conflict(message, [{"yours": values, "current": each.values} for each in offered])
        writer.detail = {"rows": len(found.observations), "difference": proposal.cuts.difference}
        if proposal is found.refitted and isinstance(found.fit, Fit):
            writer.detail["r_squared"] = round(found.fit.r_squared, 6)
            store_settings(writer, proposal.values)
        else:
            store_settings(writer, {"score_cuts": proposal.values["score_cuts"]})
    return writer
