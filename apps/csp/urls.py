from django.urls import URLPattern, path

from . import stock_calculator, views
from .errors import urls as errors
from .optimiser import urls as optimiser
from .reports import views as report
from .stages import urls as stages

pages = [
    path("projects/<uuid:pk>/spares/", views.plans, name="csp"),
    path("csp-plans/<uuid:pk>/", views.plan, name="csp-plan"),
]
routes: list[URLPattern] = []
pages += stages.pages
routes += stages.routes
pages += errors.pages
routes += errors.routes
pages += report.pages
routes += [*report.routes, *stock_calculator.routes]
pages += optimiser.pages
routes += optimiser.routes
