from django.urls import path

from . import api, views
from .finding import CONTROL_PLAN, CRITICALITY, SEVEN_STEPS

pages = [
    path("worksheets/<uuid:pk>/criticality/", views.criticality, name=CRITICALITY),
    path("worksheets/<uuid:pk>/control-plan/", views.control_plan, name=CONTROL_PLAN),
    path("worksheets/<uuid:pk>/seven-steps/", views.seven_steps, name=SEVEN_STEPS),
]
routes = [
    path("calc/criticality/", api.CalculateCriticality.as_view()),
    path("worksheets/<uuid:pk>/criticality/", api.Criticality.as_view()),
    path("worksheets/<uuid:pk>/criticality/report/", api.CriticalityReport.as_view()),
    path("worksheets/<uuid:pk>/criticality/exports/", api.Exports.as_view(view=CRITICALITY)),
    path("worksheets/<uuid:pk>/control-plan/", api.ControlPlan.as_view()),
    path("worksheets/<uuid:pk>/control-plan/exports/", api.Exports.as_view(view=CONTROL_PLAN)),
    path("worksheets/<uuid:pk>/seven-steps/<int:number>/", api.Step.as_view()),
]
