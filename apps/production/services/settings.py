"""A project's thresholds, priors and matrix."""

from dataclasses import asdict, dataclass
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Project
from apps.projects.records import merged, plain

from ..methods import settings as method
from ..methods.settings import LARGEST, RiskSettings, SettingError
from ..models import Settings

DEFAULTS: dict[str, Any] = plain(asdict(method.DEFAULTS)) | {"observed_hours": 1000}
OURS = method.OURS | {"observed_hours"}
_POSITIVE = _("Enter a number above zero, up to 1e12.")
_RULES = {
    "likelihood_cuts": _("Enter four probabilities between 0 and 1, each larger than the one before."),
    "life_ratio_cuts": _("Enter two percentages above zero, the smaller first."),
    "matrix": _("Give five rows of five letters L, M or H. Risk must not fall as likelihood or effect rises."),
    "prior_units": _POSITIVE,
    "observed_hours": _POSITIVE,
    "score_per_units": _POSITIVE,
    "score_coefficients": _("Enter three numbers: the constant, and the weights of plant and field faults."),
    "score_cuts": _("Enter four scores, none smaller than the one before."),
    "process_rpn_threshold": _("Enter a whole number from 1 to 1,000."),
    "credible_level": _("Enter a share between 0 and 1, such as 0.9."),
}


@dataclass(frozen=True)
class ProjectSettings:
    #: What the project has set itself. The score is uncalibrated while `score_cuts` is not among them.
    own: dict[str, Any]
    risk: RiskSettings

    @property
    def values(self) -> dict[str, Any]:
        return DEFAULTS | self.own

    @property
    def observed_hours(self) -> float:
        return float(self.values["observed_hours"])


def read_settings(project_id: UUID) -> ProjectSettings:
    own = Settings.objects.filter(project=project_id).values_list("values", flat=True).first() or {}
    return ProjectSettings(own, RiskSettings.from_values(own))


def update_settings(
    user: User,
    project: Project,
    values: dict[str, Any],
    *,
    action: str = "production.settings",
    once: Idempotency | None = None,
) -> Writer:
    """Sets the settings named in `values`. None gives one its default again."""
    values = plain(values)
    with writing(project.pk, user, action, once=once) as writer:
        if not writer.repeated:
            store_settings(writer, values)
    return writer


def store_settings(writer: Writer, values: dict[str, Any]) -> None:
    check_settings(values)
    if stored := Settings.objects.filter(project=writer.project).first():
        writer.update(stored, values=merged(stored.values, values))
    elif own := merged({}, values):
        writer.create(Settings(project=writer.project, values=own))


def check_settings(values: dict[str, Any]) -> None:
    if errors := {name: _RULES[name] for name, value in values.items() if not _usable(name, value)}:
        raise ValidationError(errors)


def _usable(name: str, value: Any) -> bool:
    if value is None:
        return True
    try:
        RiskSettings.from_values({name: value})
    except (SettingError, TypeError):
        return False
    if name == "matrix":
        lines = [*value, *zip(*value, strict=True)]
        return all(list(line) == sorted(line, key="LMH".index) for line in lines)
    if name == "process_rpn_threshold":
        return bool(value == int(value))
    return name != "observed_hours" or 0 < value <= LARGEST
