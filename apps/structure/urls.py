from django.urls import path

from . import api, drafts, views
from .exporting import TABLES

_TEMPLATES = {"items": "tree", "functions": "tree", "matrix": "matrix", "mode-drafts": "drafts"}

pages = [
    path(f"projects/<uuid:pk>/{tab}/", views.page, {"tab": tab, "template": f"structure/{name}.html"}, name=tab)
    for tab, name in _TEMPLATES.items()
]
routes = [
    path("projects/<uuid:pk>/matrix/", api.Matrix.as_view()),
    path("links/<uuid:pk>/modes/", api.CellModes.as_view()),
    path("projects/<uuid:pk>/mode-drafts/", api.Drafts.as_view()),
    path("projects/<uuid:pk>/mode-drafts/accept/", api.AcceptDrafts.as_view()),
    path("projects/<uuid:pk>/mode-drafts/dismiss/", api.DismissDrafts.as_view(service=drafts.dismiss)),
    path("projects/<uuid:pk>/mode-drafts/restore/", api.DismissDrafts.as_view(service=drafts.restore)),
    *(path(f"projects/<uuid:pk>/{name}/export.<str:extension>", api.Export.as_view(subject=name)) for name in TABLES),
]
