from django.urls import path

from . import api, views

pages = [
    path("worksheets/<uuid:pk>/history/", views.history, name="worksheet-history"),
    path("worksheets/<uuid:pk>/history/<int:number>/", views.change, name="worksheet-change"),
]
routes = [
    path("worksheets/<uuid:pk>/history/", api.History.as_view()),
    path("worksheets/<uuid:pk>/history/<int:number>/", api.HistoryChange.as_view()),
    path("worksheets/<uuid:pk>/history/exports/", api.HistoryExports.as_view()),
]
