from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from apps.web.registry import Link, personal_links, project_links


class ProjectsConfig(AppConfig):
    name = "apps.projects"

    def ready(self) -> None:
        from apps.accounts.identities import admitters

        from .services import accept_invitation

        admitters.append(lambda user, secret: accept_invitation(user, secret).get_absolute_url())
        personal_links.add(Link(0, "home", _("Projects"), "folders"))
        project_links.add(Link(0, "project", _("Overview"), "layout-dashboard"))
        project_links.add(Link(900, "changes", _("Change log"), "history"))
        project_links.add(Link(910, "team", _("Team"), "users"))
        project_links.add(Link(920, "project-settings", _("Settings"), "settings"))
