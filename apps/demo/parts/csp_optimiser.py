"""The best stock for the first delivery's money, beside what the Cr ranking buys, and the budget's sensitivity."""

from apps.csp.models import RunKind
from apps.csp.optimiser.asking import checked
from apps.csp.optimiser.inputs import read_inputs
from apps.csp.services.runs import store_run
from apps.csp.stages.reading import Reader

from . import Demo


def add(demo: Demo) -> None:
    plan = demo.project.csp_plans.earliest("id")
    inputs = read_inputs(Reader(plan))
    # The sweep takes the curve's answers with their gaps, since a proof for each cell would make the demo slow.
    asked: dict[str, dict[str, object]] = {RunKind.SENSITIVITY: {"time_limit": 0}, RunKind.STOCK: {"goal": "delivery"}}
    for kind, chosen in asked.items():
        store_run(demo.user, plan, kind, inputs, checked(inputs, kind, {"insure": True, **chosen}))
