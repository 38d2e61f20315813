from .errors import Incident, IncidentCause, IncidentRemedy, Mission, Task
from .plans import Candidate, Plan, SpareClass
from .runs import Run, RunKind
from .stages import Entry, Snapshot, Stage, StageKey, StageState

__all__ = [
    "Candidate",
    "Entry",
    "Incident",
    "IncidentCause",
    "IncidentRemedy",
    "Mission",
    "Plan",
    "Run",
    "RunKind",
    "Snapshot",
    "SpareClass",
    "Stage",
    "StageKey",
    "StageState",
    "Task",
]
