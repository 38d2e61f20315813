from .plans import GrowthModel, Plan
from .results import ModeClass, Result
from .studies import Scenario, Study

__all__ = ["GrowthModel", "ModeClass", "Plan", "Result", "Scenario", "Study"]
