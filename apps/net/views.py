from uuid import UUID

from django.http import HttpRequest, HttpResponse

from apps.accounts.authentication import user_of
from apps.failures.pages import render_in_worksheet
from apps.failures.services.worksheets import find_worksheet
from apps.web.registry import Panel, Slot

from .showing import MOST_LINKS, MOST_MODES

#: Parts under the drawing, for editors; their context functions take the request and the worksheet.
net_panels: Slot[Panel] = Slot()


def net(request: HttpRequest, pk: UUID) -> HttpResponse:
    worksheet = find_worksheet(user_of(request), pk)
    data = {"worksheet": worksheet.pk, "project": worksheet.project_id, "revision": worksheet.project.revision}
    data |= {"mostModes": MOST_MODES, "mostLinks": MOST_LINKS}
    return render_in_worksheet(request, worksheet, "net/page.html", tab="worksheet-net", data=data, below=net_panels)
