from django.urls import path

from . import api, views
from .items import urls as items

pages = [
    *items.pages,
    path("projects/<uuid:pk>/dashboard/", views.dashboard, name="dashboard"),
    path("projects/<uuid:pk>/dashboard/rows/", views.rows, name="dashboard-rows"),
    path("projects/<uuid:pk>/dashboard/production-rows/", views.risks, name="dashboard-risks"),
    path("portfolio/", views.all_projects, name="portfolio"),
]
routes = [
    *items.routes,
    path("projects/<uuid:pk>/dashboard/", api.Dashboard.as_view()),
    path("projects/<uuid:pk>/dashboard/report/", api.DashboardReport.as_view()),
    path("projects/<uuid:pk>/dashboard/exports/", api.DashboardExports.as_view()),
    path("projects/<uuid:pk>/dashboard/rows/", api.DashboardRows.as_view()),
    path(
        "projects/<uuid:pk>/dashboard/rows.<slug:extension>",
        api.DashboardRowsFile.as_view(),
        name="api-dashboard-rows-file",
    ),
    path("projects/<uuid:pk>/dashboard/production-rows/", api.DashboardRisks.as_view()),
    path("portfolio/", api.Portfolio.as_view()),
    path("portfolio/export.<slug:extension>", api.PortfolioFile.as_view(), name="api-portfolio-file"),
]
