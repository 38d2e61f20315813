from django.urls import URLPattern, path

from . import api

pages: list[URLPattern] = []
routes = [
    path("projects/<uuid:pk>/steps/", api.Steps.as_view()),
    path("projects/<uuid:pk>/steps/findings/", api.OpenFindings.as_view()),
]
