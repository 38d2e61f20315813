from tests.failures.grid.conftest import open_grid, pump, stored

__all__ = ["open_grid", "pump", "stored"]
