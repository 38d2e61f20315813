"""Describes one route."""

from drf_spectacular import openapi

from .tags import section_of


class AutoSchema(openapi.AutoSchema):
    def get_tags(self) -> list[str]:
        return [section_of(self.path, type(self.view).__module__)]
