"""Sends notices by mail, as a background job."""

import logging
import smtplib
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db.models import F
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from apps.jobs.models import Job
from apps.jobs.running import Progress, TryAgain
from apps.web.mail import automatic_headers

from .models import Notice

logger = logging.getLogger(__name__)


def deliver(job: Job, progress: Progress) -> dict[str, Any]:
    """Marks each notice as it goes out, so that another attempt sends only what is left."""
    notices = Notice.objects.filter(pk__in=job.parameters["notices"], mailed_at=None)
    waiting = notices.filter(project__memberships__user=F("recipient"), recipient__is_active=True)
    sent = 0
    delayed: Exception | None = None
    try:
        with get_connection() as connection:
            for notice in waiting.select_related("project", "recipient", "actor").order_by("id"):
                try:
                    sent += connection.send_messages([compose(notice, job.language)])
                except (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, ValueError) as error:
                    logger.warning("Mail to %s was refused: %s", notice.recipient.username, error)
                    delayed = error if _is_temporary(error) else delayed
                else:
                    notices.filter(pk=notice.pk).update(mailed_at=timezone.now())
    except OSError as error:
        delayed = error
    if delayed:
        raise TryAgain(f"The mail server did not take the mail: {delayed}")
    return {"sent": sent}


def _is_temporary(error: Exception) -> bool:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return any(code < 500 for code, _reply in error.recipients.values())
    return isinstance(error, smtplib.SMTPDataError) and error.smtp_code < 500


def compose(notice: Notice, fallback_language: str) -> EmailMessage:
    """Plain text. Nothing of a project with a confidentiality marking leaves the server."""
    with translation.override(notice.recipient.language or fallback_language):
        if notice.project.marking:
            subject = _("You have a new notice in Faultsheet")
            parts = [subject]
        else:
            subject = f"[{notice.project.name}] {notice.sentence}"
            parts = [notice.sentence, notice.excerpt]
        if settings.PUBLIC_URL:
            parts.append(settings.PUBLIC_URL + notice.get_absolute_url())
        parts.append("-- \n" + _("To stop these mails, remove your address from your Faultsheet account page."))
    return EmailMessage(
        _one_line(subject), "\n\n".join(filter(None, parts)), to=[notice.recipient.email], headers=automatic_headers()
    )


def _one_line(text: str) -> str:
    """Also breaks up "=?", with which a user's text could pass for an encoded word of the header."""
    printable = "".join(each if each.isprintable() else " " for each in text)
    return " ".join(printable.replace("=?", "= ?").split())[:200]
