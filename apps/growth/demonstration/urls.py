from django.urls import path

from . import api, views

pages = [path("growth-plans/<uuid:pk>/demonstration/", views.demonstration, name="growth-demonstration")]
routes = [
    path("growth-plans/<uuid:pk>/demonstration/", api.PlanDemonstration.as_view()),
    path("calc/demonstration/", api.Calculator.as_view()),
]
