from email.utils import make_msgid, parseaddr

from django.conf import settings


def automatic_headers() -> dict[str, str]:
    """With a Message-ID of our own: Django's would look up this machine's name, which stalls on a closed network."""
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2] or "localhost"
    return {"Auto-Submitted": "auto-generated", "Message-ID": make_msgid(domain=domain)}
