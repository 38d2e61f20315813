from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.models import Worksheet
from apps.failures.scales import criteria as spoken_criteria
from apps.projects import access
from apps.projects.api import written
from apps.projects.ledger import consistent_read
from apps.projects.models import Project
from apps.projects.serializers import WrittenSerializer
from apps.web.api import ConflictSerializer, validated

from .. import criteria

_KEYS = "By keys such as severity.7.name.en, detection.2.text.ko and occurrence.5.limit (failures per 1,000)."


class ScaleSerializer(serializers.Serializer):
    scale = serializers.IntegerField()
    cells = serializers.DictField(help_text=_KEYS)
    changed = serializers.ListField(child=serializers.CharField(), help_text="The cells that are the project's own.")
    criteria = serializers.DictField(help_text="By rating: {rank, name, text} of each rank, in your language.")


class ScaleEditSerializer(serializers.Serializer):
    cells = serializers.DictField(help_text=f"{_KEYS} Null or empty text restores the built-in value.")
    expected = serializers.DictField(required=False, help_text="Cells as you last read them.")


def described(project: Project, top: int) -> dict[str, Any]:
    own = criteria.own_cells(project.pk, criteria.check_top(top))
    return {
        "scale": top,
        "cells": criteria.shown_cells(top, own),
        "changed": sorted(own),
        "criteria": spoken_criteria(Worksheet(project=project, scale=top)),
    }


class ScaleDetail(APIView):
    """The criteria of the project's scales from 1 to `top`. DELETE restores the built-in ones."""

    @extend_schema(responses=ScaleSerializer)
    def get(self, request: Request, pk: UUID, top: int) -> Response:
        with consistent_read():
            return Response(described(access.find_project(user_of(request), pk), top))

    @extend_schema(request=ScaleEditSerializer, responses={200: WrittenSerializer, 409: ConflictSerializer})
    def patch(self, request: Request, pk: UUID, top: int) -> Response:
        user = user_of(request)
        project, sent = access.find_project(user, pk), validated(ScaleEditSerializer, request)
        return written(criteria.edit_scale(user, project, criteria.check_top(top), **sent))

    @extend_schema(responses={200: WrittenSerializer})
    def delete(self, request: Request, pk: UUID, top: int) -> Response:
        user = user_of(request)
        return written(criteria.reset_scale(user, access.find_project(user, pk), criteria.check_top(top)))
