"""The name under which `Findings` was first released."""

from apps.exchange.findings import Findings

__all__ = ["Findings"]
