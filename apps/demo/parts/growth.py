"""Two growth plans: the one-shot case of Seo et al. 2020, section 3, and an invented one for the cooling pump."""

from django.utils.translation import gettext as _

from apps.growth.services.plans import create_plan

from . import Demo


def add(demo: Demo) -> None:
    create_plan(
        demo.user,
        demo.project,
        name=_("One-shot system (Seo et al. 2020)"),
        initial=0.64,
        goal=0.8,
        trials=15,
        management_strategy=0.95,
        fix_effectiveness=0.7,
        phases=[
            {"name": _("Development test 1"), "end": 5, "lag": 1},
            {"name": _("Development test 2"), "end": 10, "lag": 1},
            {"name": _("Qualification test"), "end": 15, "lag": 0},
        ],
        assumptions=_(
            "The inputs are those of Seo et al. 2020, section 3.3: RI is four fifths of the goal, and d is the "
            "historical mean. The phases are illustrative."
        ),
    )
    create_plan(
        demo.user,
        demo.project,
        name=_("Cooling pump endurance tests"),
        model="continuous",
        initial=100,
        goal=220,
        duration=5000,
        requirement=120,
        allowed_failures=8,
        management_strategy=0.95,
        fix_effectiveness=0.7,
        phases=[
            {"name": _("Bench test"), "end": 1200, "lag": 200},
            {"name": _("Environmental test"), "end": 3000, "lag": 300},
            {"name": _("Endurance test"), "end": 5000, "lag": 0},
        ],
        assumptions=_("All figures are illustrative."),
    )
