"""The route that gives a blank form."""

from uuid import UUID

from django.conf import settings
from django.http import FileResponse, Http404
from django.utils import translation
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.projects import access, files
from apps.projects.api import File
from apps.projects.models import StoredFile

from .layouts import LAYOUTS


class BlankFormQuerySerializer(serializers.Serializer):
    language = serializers.ChoiceField(settings.LANGUAGES, required=False, help_text="The request's, unless given.")
    scale = serializers.IntegerField(min_value=2, max_value=10, default=10, help_text="The highest rating.")


class BlankForm(APIView):
    """A blank xlsx form with the project's marking and AP table, for any member."""

    content_negotiation_class = File.content_negotiation_class

    @extend_schema(
        operation_id="projects_blank_form",
        parameters=[
            OpenApiParameter("form", location=OpenApiParameter.PATH, enum=list(LAYOUTS)),
            BlankFormQuerySerializer,
        ],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, pk: UUID, form: str) -> FileResponse:
        from apps.tables.writing_xlsx import write_xlsx  # XlsxWriter is slow to import

        from .blank import blank_table

        project = access.find_project(user_of(request), pk)
        if form not in LAYOUTS:
            raise Http404(_("The forms are: %(forms)s.") % {"forms": ", ".join(LAYOUTS)})
        query = BlankFormQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        with translation.override(query.validated_data.get("language", translation.get_language())):
            content = write_xlsx(blank_table(project, form, query.validated_data["scale"]))
            name = files.safe_name(f"DFMEA - {LAYOUTS[form].name}.xlsx")
        return files.download(StoredFile(name=name, content=content))
