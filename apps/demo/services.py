"""Builds the demo project through the other apps' services."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.projects.models import Project
from apps.projects.services import create_project

from .parts import (
    Demo,
    case_study,
    cooling_pump,
    csp,
    csp_errors,
    csp_optimiser,
    follow_up,
    foundation,
    growth,
    growth_studies,
    growth_tracking,
    kinds,
    meetings,
    net,
    production,
    release,
    requirements,
    returned,
    review,
    scales,
    structure,
    weights,
)

#: In order: a part may build on those before it.
PARTS = (
    case_study.add,
    scales.add,
    release.add,
    cooling_pump.add,
    structure.add,
    returned.add,
    kinds.add,
    requirements.add,
    review.add,
    follow_up.add,
    net.add,
    foundation.add,
    production.add,
    growth.add,
    growth_studies.add,
    growth_tracking.add,
    csp.add,
    csp_errors.add,
    csp_optimiser.add,
    weights.add,
    meetings.add,
)


@transaction.atomic
def build_demo(user: User) -> Project:
    """A new demo project in the active language, whole or not at all. `user` becomes its owner."""
    description = _(
        "A project to try things in. The ratings of the guided missile worksheet are those of the case study in "
        "Seo, Oh, Kim and Kim 2022. Its wording, controls, owners, dates, action states and evidence are "
        "illustrative, as is everything else here."
    )
    project = create_project(user, name=_free_name(user), description=description)
    demo = Demo(user, project, timezone.localdate())
    for add in PARTS:
        add(demo)
    project.refresh_from_db()
    return project


def _free_name(user: User) -> str:
    """Numbers a second demo, so that the list of projects tells them apart."""
    taken = set(user.memberships.values_list("project__name", flat=True))
    name = first = _("Demo project")
    number = 1
    while name in taken:
        number += 1
        name = f"{first} {number}"
    return name
