from django.urls import path

from . import api, views

pages = [
    path("worksheets/<uuid:pk>/checks/", views.checks, name="worksheet-checks"),
    path("projects/<uuid:pk>/checks/", views.project_checks, name="project-checks"),
]
routes = [
    path("worksheets/<uuid:pk>/findings/", api.Findings.as_view()),
    path("worksheets/<uuid:pk>/findings/marks/", api.Marks.as_view()),
    path("worksheets/<uuid:pk>/findings/export.<str:extension>", api.Export.as_view()),
    path("worksheets/<uuid:pk>/waivers/", api.Waivers.as_view()),
    path("projects/<uuid:pk>/findings/", api.ProjectFindings.as_view()),
    path("projects/<uuid:pk>/waivers/", api.ProjectWaivers.as_view()),
    path("waivers/<uuid:pk>/", api.WaiverDetail.as_view()),
]
