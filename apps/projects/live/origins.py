"""Browsers send our cookie with a socket that any site's page opens, so a session counts only from our own."""

from django.conf import settings


def is_ours(origin: str, host: str, *, secure: bool) -> bool:
    """A page that came over plain HTTP could have been altered on its way, so it may not open a secure socket."""
    schemes = ("https",) if secure else ("https", "http")
    return origin in settings.CSRF_TRUSTED_ORIGINS or any(origin == f"{scheme}://{host}" for scheme in schemes)
