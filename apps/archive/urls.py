from django.urls import path

from . import api, views

pages = [path("archives/import/", views.import_page, name="archive-import")]
routes = [
    path("projects/<uuid:pk>/archive/exports/", api.Exports.as_view()),
    path("archives/", api.Imports.as_view()),
]
