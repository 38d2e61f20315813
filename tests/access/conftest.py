import pytest
from django.db import transaction
from django.test import override_settings
from django.utils import translation

from config.schema import serving
from tests.access.records import HOOK
from tests.access.world import World


@pytest.fixture(scope="module")
def world(django_db_setup, django_db_blocker):
    """Built once for a module, in a transaction that its tests leave as they found it."""
    changed = override_settings(WEBHOOK_TARGETS=[HOOK], REQUESTS_PER_MINUTE=0)
    with django_db_blocker.unblock(), changed, translation.override("en"), transaction.atomic():
        yield World(serving.document("en"))
        transaction.set_rollback(True)
