from django.urls import path

from . import api, views

pages = [path("worksheets/<uuid:pk>/report/", views.report, name="worksheet-report")]
routes = [
    path("worksheets/<uuid:pk>/report/", api.WorksheetReport.as_view()),
    path("worksheets/<uuid:pk>/report/exports/", api.ReportExports.as_view()),
]
