import pytest

from config.schema import serving


@pytest.fixture(scope="session")
def document():
    return serving.document("en")
