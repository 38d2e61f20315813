from django.urls import path

from . import views
from .api import lists, plan, trace
from .lists import DEFINITIONS, REQUIREMENTS

pages = [
    path("projects/<uuid:pk>/requirements/", views.entries, {"listing": REQUIREMENTS}, name="requirements"),
    path("projects/<uuid:pk>/definitions/", views.entries, {"listing": DEFINITIONS}, name="definitions"),
    path("projects/<uuid:pk>/trace/", views.trace, name="trace"),
    path("worksheets/<uuid:pk>/verification/", views.verification, name="verification"),
]
routes = [
    *lists.routes_of(REQUIREMENTS, lists.RequirementSerializer),
    *lists.routes_of(DEFINITIONS, lists.DefinitionSerializer),
    path("projects/<uuid:pk>/trace/", trace.ProjectTrace.as_view()),
    path("projects/<uuid:pk>/trace/exports/", trace.TraceExports.as_view()),
    path("functions/<uuid:pk>/trace/", trace.BackwardTrace.as_view()),
    path("worksheets/<uuid:pk>/verification/", plan.Plan.as_view()),
    path("worksheets/<uuid:pk>/verification/edits/", plan.PlanEdits.as_view()),
    path("worksheets/<uuid:pk>/verification/move/", plan.PlanMove.as_view()),
    path("worksheets/<uuid:pk>/verification/clear/", plan.PlanClear.as_view()),
    path("worksheets/<uuid:pk>/verification/exports/", plan.PlanExports.as_view()),
]
