"""The Celery application to which every task is bound.

`shared_task` takes whichever application is current. In a process that has only set Django up, that is Celery's
built-in one, which sends to an AMQP broker on localhost.
"""

from typing import Any

from django.conf import settings
from django.utils.module_loading import import_string

app: Any = import_string(settings.QUEUE_APPLICATION)
