"""The web application: Django for HTTP, channels for WebSockets."""

import os
from typing import Any

from a2wsgi import WSGIMiddleware
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
_django: Any = get_wsgi_application()

from channels.auth import AuthMiddlewareStack  # noqa: E402
from channels.routing import ProtocolTypeRouter, URLRouter  # noqa: E402
from django.urls import path  # noqa: E402

import config.celery  # noqa: E402, F401
from apps.projects.live.socket import ProjectSocket  # noqa: E402

# Every view is synchronous. A fixed pool of threads, smaller than the pool of database connections, spares them the
# thread hops of Django's ASGI handler, and lets an oversized upload be refused before it is read.
_http = WSGIMiddleware(_django, workers=12)

application = ProtocolTypeRouter(
    {
        "http": _http,
        "lifespan": _http,
        "websocket": AuthMiddlewareStack(URLRouter([path("ws/projects/<uuid:pk>/", ProjectSocket.as_asgi())])),
    }
)
