from uuid import UUID

from django.http import HttpRequest, HttpResponse

from apps.accounts.authentication import user_of
from apps.failures.pages import render_in_worksheet
from apps.failures.services.worksheets import find_worksheet
from apps.projects import access
from apps.projects.pages import render_in_project


def checks(request: HttpRequest, pk: UUID) -> HttpResponse:
    worksheet = find_worksheet(user_of(request), pk)
    data = {"worksheet": worksheet.pk, "project": worksheet.project_id, "revision": worksheet.project.revision}
    data |= {"rows": worksheet.rows.count()}
    return render_in_worksheet(request, worksheet, "checks/worksheet.html", tab="worksheet-checks", data=data)


def project_checks(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = access.find_project(user_of(request), pk)
    data = {"project": project.pk, "revision": project.revision, "rows": 0}
    worksheets = project.worksheets.filter(archived=False).order_by("id")
    return render_in_project(
        request, project, "checks/project.html", section="project", data=data, worksheets=worksheets
    )
