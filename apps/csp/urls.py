from django.urls import URLPattern, path

from . import stock_calculator, views
from .candidates import api as candidates
from .errors import urls as errors
from .optimiser import urls as optimiser
from .plans import api as plans
from .reports import views as report
from .stages import urls as stages

pages = [
    path("projects/<uuid:pk>/spares/", views.plans, name="csp"),
    path("csp-plans/<uuid:pk>/", views.plan, name="csp-plan"),
    path("projects/<uuid:pk>/spares/new/", views.new, name="csp-new"),
    path("csp-plans/<uuid:pk>/inputs/", views.inputs, name="csp-inputs"),
    path("csp-plans/<uuid:pk>/candidates/", views.candidates, name="csp-candidates"),
]
routes: list[URLPattern] = [
    *plans.routes,
    *candidates.routes,
]
pages += stages.pages
routes += stages.routes
pages += errors.pages
routes += errors.routes
pages += report.pages
routes += [*report.routes, *stock_calculator.routes]
pages += optimiser.pages
routes += optimiser.routes
