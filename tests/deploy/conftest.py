import pytest

from tests.deploy.stack import Stack, missing_programs


@pytest.fixture
def stores():
    """PostgreSQL and Redis, with nothing on them yet."""
    if missing := missing_programs():
        pytest.skip(f"Not installed: {', '.join(missing)}")
    stack = Stack()
    try:
        stack.start_stores()
        yield stack
    finally:
        stack.close()
