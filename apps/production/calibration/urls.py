from django.urls import path

from . import api, views

pages = [path("projects/<uuid:pk>/production/calibration/", views.calibration, name="production-calibration")]
routes = [path("projects/<uuid:pk>/production/calibration/", api.ProjectCalibration.as_view())]
