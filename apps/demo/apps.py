from django.apps import AppConfig

from apps.web.registry import Panel


class DemoConfig(AppConfig):
    name = "apps.demo"

    def ready(self) -> None:
        from apps.accounts.views import demo_builders
        from apps.projects.pages import home_panels

        from .services import build_demo

        demo_builders.append(lambda user: build_demo(user).get_absolute_url())
        home_panels.add(Panel(10, "demo/offer.html"))
