from tests.failures.conftest import pump

__all__ = ["pump"]
