"""Left alone, the pool makes every request wait out its timeout while the server is down, and pauses ever longer
between dead connections and between attempts at new ones. An outage of a second then lasts half a minute."""

import threading
import time
from typing import Any

import psycopg
from django.db.backends.postgresql import base
from psycopg_pool import PoolTimeout

#: How long a request waits for a connection of a server that is up. The pool's own timeout is one step of this.
_PATIENCE_SECONDS = 20
#: A machine that loses its power or its cable closes no connection. DATABASE_URL can override these.
_NETWORK = {"connect_timeout": 10, "keepalives_idle": 10, "keepalives_interval": 5, "keepalives_count": 3}

_in_doubt = threading.Event()


class DatabaseWrapper(base.DatabaseWrapper):
    def get_connection_params(self) -> dict[str, Any]:
        return _NETWORK | super().get_connection_params()

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while True:
            if _in_doubt.is_set() and (pool := self.pool):
                psycopg.connect(**conn_params).close()  # Raises, with the true reason, while the server is down.
                _in_doubt.clear()
                pool.check()
            try:
                return super().get_new_connection(conn_params)
            except PoolTimeout:
                _in_doubt.set()
                if time.monotonic() > deadline:
                    raise
