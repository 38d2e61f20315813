"""What a token takes away from its user's rights.

The limits travel on the `User` that the token signs in. `projects.access` hides other projects from that user,
`projects.ledger` refuses their writes, and `check_request` turns a request away before any view sees it.
"""

from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

_SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


@dataclass(frozen=True)
class Limits:
    read_only: bool = False
    project: UUID | None = None
    expires_at: datetime | None = None

    def exceeded_by(self, other: "Limits") -> list[str]:
        """The names of the limits in which `other` allows more."""
        wider = {
            "read_only": self.read_only and not other.read_only,
            "project": self.project and other.project != self.project,
            "expires_at": self.expires_at and (other.expires_at is None or other.expires_at > self.expires_at),
        }
        return [name for name, is_wider in wider.items() if is_wider]

    def reaches(self, project_id: UUID) -> bool:
        return self.project is None or str(self.project) == str(project_id)

    def check_write(self, project_id: UUID | None) -> None:
        """Refuses a write to that project, or with None, one outside any project."""
        if self.read_only:
            raise PermissionDenied(_("This token is read-only."))
        if self.project and not (project_id and self.reaches(project_id)):
            raise PermissionDenied(_("This token is limited to one project."))

    def check_request(self, method: str, route: str, *, confines_itself: bool = False) -> None:
        """Takes a request for a write unless it is known not to be one, so that a new route is closed by default.

        A route that names a record finds it through `projects.access`. One that names none is open to a project's
        token only where its view says that it `confines_itself`.
        """
        if method in _SAFE_METHODS or (method == "POST" and only_reads(route)):
            return
        self.check_write(self.project if confines_itself or "<uuid:pk>" in route else None)


def only_reads(route: str) -> bool:
    """Calculators and exports take a POST for the sake of its body, and change nothing."""
    return route.startswith("api/v1/calc/") or route.endswith("/exports/")


UNLIMITED = Limits()
