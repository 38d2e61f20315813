from .plans import GrowthModel, Plan

__all__ = ["GrowthModel", "Plan"]
