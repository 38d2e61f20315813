from django.urls import URLPattern, path

from . import views
from .api import planning, plans
from .demonstration import urls as demonstration
from .studies import urls as studies
from .tracking import urls as tracking

pages = [
    *studies.pages,
    *demonstration.pages,
    *tracking.pages,
    path("projects/<uuid:pk>/growth/", views.plans, name="growth"),
    path("growth-plans/<uuid:pk>/", views.plan, name="growth-plan"),
    path("projects/<uuid:pk>/growth/new/", views.new, name="growth-new"),
    path("projects/<uuid:pk>/growth/preview/", views.preview, name="growth-preview"),
    path("growth-plans/<uuid:pk>/report/", views.report, name="growth-report"),
]
routes: list[URLPattern] = [
    *plans.routes,
    *planning.routes,
    *demonstration.routes,
    *tracking.routes,
    *studies.routes,
]
