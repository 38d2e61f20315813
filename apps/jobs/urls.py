from django.urls import URLPattern, path

from . import api

pages: list[URLPattern] = []
routes = [
    path("jobs/<uuid:pk>/", api.JobDetail.as_view()),
    path("jobs/<uuid:pk>/cancel/", api.Cancel.as_view()),
]
