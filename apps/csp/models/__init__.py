from .errors import Incident, IncidentCause, IncidentRemedy, Mission, Task
from .plans import Candidate, Plan, SpareClass
from .runs import Run, RunKind
from .stages import Entry, Snapshot, Stage, StageKey, StageState

__all__ = [
    "Run",
    "RunKind",
    "Incident",
    "IncidentCause",
    "IncidentRemedy",
    "Mission",
    "Task",
    "Candidate",
    "Entry",
    "Plan",
    "Snapshot",
    "SpareClass",
    "Stage",
    "StageKey",
    "StageState",
]
