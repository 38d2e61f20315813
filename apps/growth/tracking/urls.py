from django.urls import path

from . import api, calculators, views

_PLAN = "growth-plans/<uuid:pk>/"

pages = [
    path(f"{_PLAN}tracking/", views.page, name="growth-tracking"),
    path(f"{_PLAN}tracking/parts/", views.parts),
]
routes = [
    path(f"{_PLAN}results/", api.Results.as_view()),
    path(f"{_PLAN}results/edits/", api.ResultEdits.as_view()),
    path(f"{_PLAN}results/delete/", api.ResultDeletion.as_view()),
    path(f"{_PLAN}results/undo/", api.ResultUndo.as_view()),
    path(f"{_PLAN}results.<slug:extension>", api.ResultsFile.as_view()),
    path(f"{_PLAN}failure-modes/", api.Modes.as_view()),
    path(f"{_PLAN}tracking/", api.Tracking.as_view()),
    path("calc/crow-amsaa/", calculators.CrowAmsaa.as_view()),
    path("calc/crow-amsaa-discrete/", calculators.CrowAmsaaDiscrete.as_view()),
]
