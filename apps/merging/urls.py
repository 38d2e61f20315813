from django.urls import path

from . import api, views

pages = [
    path("worksheets/<uuid:pk>/merge/", views.start, name="worksheet-merge"),
    path("merges/<uuid:pk>/", views.preview, name="merge"),
]
routes = [
    path("worksheets/<uuid:pk>/merges/", api.Merges.as_view()),
    path("merges/<uuid:pk>/", api.MergeDetail.as_view()),
    path("merges/<uuid:pk>/proposals/", api.Proposals.as_view()),
    path("merges/<uuid:pk>/problems/", api.Problems.as_view()),
    path("merges/<uuid:pk>/choices/", api.Choices.as_view()),
    path("merges/<uuid:pk>/apply/", api.Apply.as_view()),
]
