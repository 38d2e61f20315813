from django.db import connection

from . import rescuing, running
from .broker import app


@app.task(name="jobs.run")
def run_job(job_id: str) -> None:
    try:
        with rescuing.places:
            running.run(job_id)
    finally:
        if not connection.in_atomic_block:
            connection.close()
