from .plans import Candidate, Plan, SpareClass
from .stages import Entry, Stage, StageKey, StageState

__all__ = ["Candidate", "Entry", "Plan", "SpareClass", "Stage", "StageKey", "StageState"]
