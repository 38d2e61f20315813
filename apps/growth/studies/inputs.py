"""Between a plan and the plain inputs that a study keeps."""

from ..checking import explain
from ..methods import pm2
from ..methods.study_settings import StudyInputs
from ..methods.targets import CLOSE, nearness
from ..models import Plan, Scenario

#: What a curve depends on. A scenario may replace any of them.
NUMBERS = ("initial", "goal", "length", "management_strategy", "fix_effectiveness")


def inputs_of(plan: Plan) -> StudyInputs:
    return StudyInputs(plan.discrete, *(getattr(plan, name) for name in NUMBERS))


def under(plan: Plan, scenario: Scenario) -> StudyInputs:
    own = {name: value for name in NUMBERS if (value := getattr(scenario, name)) is not None}
    return inputs_of(plan).changed(**own)


def as_plan(inputs: StudyInputs) -> Plan:
    """An unsaved plan, for what words and formats a plan's figures."""
    values = {name: getattr(inputs, name) for name in NUMBERS}
    values["trials" if inputs.discrete else "duration"] = values.pop("length")
    return Plan(model="discrete" if inputs.discrete else "continuous", **values)


def why_infeasible(inputs: StudyInputs) -> str:
    """With what would mend it. Empty for inputs that are feasible."""
    try:
        inputs.curve()
    except pm2.Refused as refusal:
        return explain(refusal, as_plan(inputs))
    return ""


def is_close(inputs: StudyInputs) -> bool:
    """Feasible, but so near the growth potential that the plan's page would warn."""
    try:
        return nearness(inputs.curve()) > CLOSE
    except pm2.Refused:
        return False


def fault(discrete: bool, parameter: str, value: float) -> str:
    """Why no plan at all could have this value, if so. Whether the goal can then be met is another matter."""
    if parameter in ("management_strategy", "fix_effectiveness", "initial_ratio"):
        field, sound = "fix_effectiveness", 0 < value <= 1
    elif not discrete:
        field, sound = "duration", pm2.LEAST_HOURS <= value <= pm2.MOST_HOURS
    elif parameter == "length":
        field, sound = "trials", 2 <= value <= pm2.MOST_TRIALS and value == int(value)
    else:
        field, sound = "initial", pm2.LEAST_RELIABILITY <= value < 1
    return "" if sound else explain(pm2.Refused(field, "range"), Plan(model="discrete" if discrete else "continuous"))
