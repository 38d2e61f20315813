"""The four sweeps of Seo et al. 2020, section 4, and some scenarios beside that plan."""

from django.utils.translation import gettext as _

from apps.growth.services import scenarios, studies
from apps.growth.studies.inputs import inputs_of

from . import Demo


def add(demo: Demo) -> None:
    plan = demo.project.growth_plans.earliest("id")
    # The settings suggested for this plan are the paper's sweeps.
    studies.store_study(demo.user, plan, inputs_of(plan), studies.next_settings(plan, None))
    others = [
        {"name": _("Twice the trials"), "length": 30},
        {"name": _("Weaker fixes"), "fix_effectiveness": 0.6},
        {"name": _("A higher goal"), "goal": 0.87},
    ]
    scenarios.add(demo.user, plan, others)
