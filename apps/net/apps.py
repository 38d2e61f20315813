from django.apps import AppConfig


class NetConfig(AppConfig):
    name = "apps.net"
