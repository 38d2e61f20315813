from django.urls import URLPattern, path

from . import views

pages = [
    path("projects/<uuid:pk>/growth/", views.plans, name="growth"),
    path("growth-plans/<uuid:pk>/", views.plan, name="growth-plan"),
]
routes: list[URLPattern] = [
]
