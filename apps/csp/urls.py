from django.urls import URLPattern, path

from . import views

pages = [
    path("projects/<uuid:pk>/spares/", views.plans, name="csp"),
    path("csp-plans/<uuid:pk>/", views.plan, name="csp-plan"),
]
routes: list[URLPattern] = []
