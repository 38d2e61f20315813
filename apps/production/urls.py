from django.urls import path

from . import calculators, views
from .api import routes as api
from .calibration import urls as calibration

_HOME = "projects/<uuid:pk>/production/"

pages = [
    path(_HOME, views.page, {"template": "overview", "tab": "overview"}, name="production"),
    path(f"{_HOME}initial/", views.page, {"template": "sheet", "tab": "initial"}, name="production-initial"),
    path(f"{_HOME}mass/", views.page, {"template": "sheet", "tab": "mass"}, name="production-mass"),
    path(f"{_HOME}lots/", views.page, {"template": "lots", "tab": "lots"}, name="production-lots"),
    path(f"{_HOME}feedback/", views.page, {"template": "feedback", "tab": "feedback"}, name="production-feedback"),
    path(f"{_HOME}report/", views.report, name="production-report"),
    path(f"{_HOME}settings/", views.settings, name="production-settings"),
    path("production-rows/<uuid:pk>/", views.row, name="production-row"),
    *calibration.pages,
]
routes = [*api.routes, *calculators.routes, *calibration.routes]
