from django.urls import path

from . import api, views

pages = [
    path("inbox/", views.inbox, name="inbox"),
    path("inbox/<uuid:pk>/", views.open_notice, name="notice"),
]
routes = [
    path("notices/", api.Notices.as_view()),
    path("notices/read/", api.Read.as_view()),
]
