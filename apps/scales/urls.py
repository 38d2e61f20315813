from django.urls import path

from .api import plans

pages = []
routes = [path("projects/<uuid:pk>/management-plans/", plans.ManagementPlans.as_view())]
