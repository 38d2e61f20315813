from django.urls import path

from . import api, views

pages = [
    path("growth-plans/<uuid:pk>/sensitivity/", views.sensitivity, name="growth-sensitivity"),
    path("growth-plans/<uuid:pk>/sensitivity/scenarios/", views.scenarios, name="growth-scenarios"),
]
routes = [
    path("growth-plans/<uuid:pk>/studies/", api.Studies.as_view()),
    path("growth-plans/<uuid:pk>/studies/restore/", api.RestoreStudy.as_view()),
    path("growth-studies/<uuid:pk>/", api.StudyDetail.as_view()),
    path("growth-studies/<uuid:pk>/exports/", api.StudyExports.as_view()),
    path("growth-studies/<uuid:pk>/curves.<str:extension>", api.StudyCurves.as_view()),
    path("growth-plans/<uuid:pk>/scenarios/", api.Scenarios.as_view()),
    path("growth-plans/<uuid:pk>/scenarios/edits/", api.EditScenarios.as_view()),
    path("growth-plans/<uuid:pk>/scenarios/delete/", api.DeleteScenarios.as_view()),
    path("growth-plans/<uuid:pk>/scenarios/undo/", api.UndoScenarios.as_view()),
    path("growth-plans/<uuid:pk>/scenarios/comparison/", api.Comparison.as_view()),
    path("growth-plans/<uuid:pk>/scenarios/table.<str:extension>", api.ScenarioFile.as_view()),
    path("calc/pm2-sweep/", api.SweepCalculator.as_view()),
]
