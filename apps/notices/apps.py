from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Link, personal_links


class NoticesConfig(AppConfig):
    name = "apps.notices"

    def ready(self) -> None:
        from apps.jobs import running

        from .services import MAIL_JOB, count_unread

        personal_links.add(Link(5, "inbox", _("Inbox"), "inbox", count_unread))
        running.handlers[MAIL_JOB] = "apps.notices.mail.deliver"
        # Outside a transaction, because a mail that has gone cannot be rolled back.
        running.read_only.add(MAIL_JOB)
