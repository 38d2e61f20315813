from django.urls import path

from . import api, views

pages = [
    path("projects/<uuid:pk>/webhooks/", views.webhooks, name="webhooks"),
    path("webhooks/<uuid:pk>/", views.webhook, name="webhook"),
    path("webhooks/<uuid:pk>/press/", views.press, name="webhook-press"),
    path("deliveries/<uuid:pk>/press/", views.press_delivery, name="delivery-press"),
]
routes = [
    path("projects/<uuid:pk>/webhooks/", api.Webhooks.as_view()),
    path("projects/<uuid:pk>/webhooks/targets/", api.Targets.as_view()),
    path("webhooks/<uuid:pk>/", api.WebhookDetail.as_view()),
    path("webhooks/<uuid:pk>/restore/", api.Restore.as_view()),
    path("webhooks/<uuid:pk>/secret/", api.Secret.as_view()),
    path("webhooks/<uuid:pk>/ping/", api.Ping.as_view()),
    path("webhooks/<uuid:pk>/deliveries/", api.Deliveries.as_view()),
    path(
        "webhooks/<uuid:pk>/deliveries/export.<slug:extension>", api.DeliveriesFile.as_view(), name="webhook-log-file"
    ),
    path("deliveries/<uuid:pk>/", api.DeliveryDetail.as_view()),
    path("deliveries/<uuid:pk>/redeliver/", api.Redeliver.as_view()),
    path("deliveries/<uuid:pk>/skip/", api.Skip.as_view()),
]
