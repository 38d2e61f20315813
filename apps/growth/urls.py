from django.urls import URLPattern, path

from . import views
from .demonstration import urls as demonstration

pages = [
    *demonstration.pages,
    path("projects/<uuid:pk>/growth/", views.plans, name="growth"),
    path("growth-plans/<uuid:pk>/", views.plan, name="growth-plan"),
]
routes: list[URLPattern] = [
    *demonstration.routes,
]
