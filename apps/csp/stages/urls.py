"""The pages and REST routes of the stages."""

from django.urls import path

from . import api, views

_STAGE = "csp-plans/<uuid:pk>/stages/<slug:stage>/"

pages = [
    path(_STAGE, views.page, name="csp-stage"),
    path(f"{_STAGE}parts/", views.parts),
]
routes = [
    path("csp-plans/<uuid:pk>/stages/", api.Stages.as_view()),
    path("csp-plans/<uuid:pk>/list-differences/", api.Differences.as_view()),
    path(_STAGE, api.OneStage.as_view()),
    path(f"{_STAGE}lines/", api.Lines.as_view()),
    path(f"{_STAGE}lines.<slug:extension>", api.LinesFile.as_view()),
    path(f"{_STAGE}drift/", api.Drifts.as_view()),
    path(f"{_STAGE}edits/", api.Edits.as_view()),
    path(f"{_STAGE}fill/", api.Fill.as_view()),
    path(f"{_STAGE}undo/", api.Undo.as_view()),
    path(f"{_STAGE}propose/", api.Propose.as_view()),
    path(f"{_STAGE}send-back/", api.SendBack.as_view()),
    path(f"{_STAGE}decide/", api.Decide.as_view()),
    path("calc/criticality-rank/", api.CriticalityRank.as_view()),
]
