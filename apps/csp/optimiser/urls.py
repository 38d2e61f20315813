from django.urls import path

from ..models import RunKind
from . import api, views

pages = [
    path("csp-plans/<uuid:pk>/optimiser/", views.runs, {"kind": RunKind.STOCK}, name="csp-optimiser"),
    path(
        "csp-plans/<uuid:pk>/optimiser/sensitivity/", views.runs, {"kind": RunKind.SENSITIVITY}, name="csp-sensitivity"
    ),
]
routes = [
    path("csp-plans/<uuid:pk>/runs/", api.Runs.as_view()),
    path("csp-plans/<uuid:pk>/runs/sensitivity/", api.SensitivityRuns.as_view()),
    path("csp-plans/<uuid:pk>/runs/restore/", api.RestoreRun.as_view()),
    path("csp-runs/<uuid:pk>/", api.RunDetail.as_view()),
    path("csp-runs/<uuid:pk>/items/", api.RunItems.as_view()),
    path("csp-runs/<uuid:pk>/adopt/", api.AdoptRun.as_view()),
    path("csp-runs/<uuid:pk>/exports/", api.RunExports.as_view()),
    path("csp-runs/<uuid:pk>/table.<str:extension>", api.RunTable.as_view()),
    path("csp-runs/<uuid:pk>/curve.<str:extension>", api.RunCurve.as_view()),
]
