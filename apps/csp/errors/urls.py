from django.urls import path

from . import api, calculators, views

_PLAN = "csp-plans/<uuid:pk>/"

pages = [
    path(f"{_PLAN}incidents/", views.LOG.show, name="csp-incidents"),
    path(f"{_PLAN}incidents/state/", views.LOG.read),
    path(f"{_PLAN}mission-effect/", views.MATRIX.show, name="csp-mission"),
    path(f"{_PLAN}mission-effect/state/", views.MATRIX.read),
    path(f"{_PLAN}mission-effect/trees/", views.trees),
    path(f"{_PLAN}human-error/", views.CALCULATION.show, name="csp-human-error"),
    path(f"{_PLAN}human-error/state/", views.CALCULATION.read),
]
routes = [
    path(f"{_PLAN}incidents/", api.Incidents.as_view()),
    path(f"{_PLAN}incidents/edits/", api.IncidentEdits.as_view()),
    path(f"{_PLAN}incidents/delete/", api.IncidentDeletion.as_view()),
    path(f"{_PLAN}incidents.<slug:extension>", api.IncidentsFile.as_view()),
    path(f"{_PLAN}mission-effect/", api.Mission.as_view()),
    path(f"{_PLAN}mission-effect/edits/", api.MissionEdits.as_view()),
    path(f"{_PLAN}mission-effect.<slug:extension>", api.MissionFile.as_view()),
    path(f"{_PLAN}human-error/", api.Needs.as_view()),
    path(f"{_PLAN}human-error/edits/", api.TaskEdits.as_view()),
    path(f"{_PLAN}human-error/undo/", api.Undo.as_view()),
    path(f"{_PLAN}human-error.<slug:extension>", api.NeedsFile.as_view()),
    path("calc/mission-effect/", calculators.MissionEffect.as_view()),
    path("calc/human-error-spares/", calculators.HumanErrorSpares.as_view()),
]
