from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.reports.pdf.limits import PAPER_NAMES

from .exporting.layouts import LAYOUTS
from .importing import parts
from .importing.text import UNSTORABLE
from .kinds import kind_of
from .models import Import, ImportState


class UploadSerializer(serializers.Serializer):
    file = serializers.FileField(allow_empty_file=True, help_text="xlsx, xlsm, xls, ods, csv or tsv, up to 50 MB.")
    accept = serializers.BooleanField(default=False, help_text="Import at once, with no preview.")
    kind = serializers.CharField(default="worksheet", help_text="What the table holds.")
    target = serializers.UUIDField(required=False, help_text="The record to import into, for a kind that takes one.")


class _Texts(serializers.DictField):
    """Refuses keys that could not be stored, which DictField lets through."""

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        if isinstance(data, dict) and (len(data) > 1000 or any(UNSTORABLE.search(str(key)) for key in data)):
            raise serializers.ValidationError(_("Give at most 1,000 entries, with keys of plain text."))
        return super().to_internal_value(data)


def _texts(help_text: str) -> _Texts:
    return _Texts(child=serializers.CharField(max_length=200), required=False, help_text=help_text)


class SheetChoiceSerializer(serializers.Serializer):
    """Corrections for one sheet. What is left out is worked out from the file."""

    include = serializers.BooleanField(required=False, allow_null=True)
    name = serializers.CharField(required=False, allow_blank=True, max_length=200)
    header_rows = serializers.ListField(
        child=serializers.IntegerField(min_value=1),
        required=False,
        allow_null=True,
        max_length=20,
        help_text="Row numbers, from 1. An empty list means that there is no header.",
    )
    columns = _texts("A key of the import's `fields`, by column index (A is 0).")
    settings = _texts("A value by the key of one of the import's `settings`.")
    answers = _texts("An option's value by the key of a question.")

    def validate_header_rows(self, rows: list[int] | None) -> list[int] | None:
        return rows and sorted(set(rows))


class ChoicesSerializer(serializers.Serializer):
    encoding = serializers.CharField(default="", allow_blank=True, help_text="For a text file; empty to detect it.")
    sheets = _Texts(child=SheetChoiceSerializer(), default=dict, help_text="By sheet name.")


class AcceptSerializer(serializers.Serializer):
    version = serializers.IntegerField(required=False, help_text="Refuse with 409 unless this is the latest reading.")


class UploadStartedSerializer(serializers.Serializer):
    job = serializers.UUIDField(help_text="Follow it at `jobs/{id}/`.")

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {"import": serializers.UUIDField()}


class ImportFileSerializer(serializers.Serializer):
    name = serializers.CharField()
    size = serializers.IntegerField()
    sha256 = serializers.CharField()
    url = serializers.CharField(source="get_absolute_url")
    expires_at = serializers.DateTimeField(allow_null=True)


class ImportSerializer(serializers.ModelSerializer):
    file = ImportFileSerializer()
    state = serializers.ChoiceField(ImportState.choices)
    error = serializers.CharField(source="job.error", allow_null=True, help_text="Why the latest job failed.")
    uploaded_by = serializers.CharField(source="user")

    class Meta:
        model = Import
        fields = [
            *("id", "kind", "target", "file", "state", "job", "error", "version", "result"),
            *("uploaded_by", "created_at", "accepted_at"),
        ]


class ImportFindingSerializer(serializers.Serializer):
    cell = serializers.CharField(help_text="Such as E7; empty where it is about the whole sheet.")
    message = serializers.CharField()


class PreviewSheetSerializer(serializers.Serializer):
    index = serializers.IntegerField(help_text="Its place in the file, from 0.")
    sheet = serializers.CharField()
    height = serializers.IntegerField()
    width = serializers.IntegerField()
    page_size = serializers.IntegerField()
    included = serializers.BooleanField()
    reason = serializers.CharField(help_text="Why it was passed over.")
    reading = serializers.DictField(
        allow_null=True, help_text="name, header_rows, settings, figures, columns, questions, headings and findings."
    )


class PreviewSerializer(serializers.Serializer):
    format = serializers.CharField()
    encoding = serializers.CharField()
    problem = serializers.CharField(help_text="Why it cannot be accepted as it is read; else empty.")
    warnings = serializers.ListField(child=serializers.CharField())
    sheets = PreviewSheetSerializer(many=True, help_text="The included ones first, led by the main one.")


class ImportDetailSerializer(ImportSerializer):
    choices = serializers.SerializerMethodField()
    remembered = serializers.SerializerMethodField(help_text="The sheets that a remembered mapping was used for.")
    preview = serializers.SerializerMethodField()
    options = serializers.SerializerMethodField(help_text="The `fields`, `settings` and `encodings` to choose from.")
    result_url = serializers.SerializerMethodField(help_text="The page of what was made.")

    class Meta(ImportSerializer.Meta):
        fields = [*ImportSerializer.Meta.fields, "choices", "remembered", "preview", "options", "result_url"]

    @extend_schema_field(ChoicesSerializer)
    def get_choices(self, record: Import) -> dict[str, Any]:
        return {"encoding": "", "sheets": {}} | record.choices

    def get_remembered(self, record: Import) -> list[str]:
        return list(record.recalled)

    @extend_schema_field(PreviewSerializer(allow_null=True))
    def get_preview(self, record: Import) -> dict[str, Any] | None:
        return parts.preview(record) if record.version else None

    def get_options(self, record: Import) -> dict[str, Any]:
        from apps.tables import ENCODINGS  # the readers stay out of start-up

        def listed(options: Any) -> list[dict[str, str]]:
            return [{"value": value, "label": str(label)} for value, label in options.items()]

        kind = kind_of(record.kind)
        chosen = [
            {"key": key, "label": str(each.label), "options": listed(each.options)}
            for key, each in kind.settings.items()
        ]
        return {"fields": listed(kind.fields), "settings": chosen, "encodings": listed(ENCODINGS)}

    def get_result_url(self, record: Import) -> str | None:
        return kind_of(record.kind).result_url(record.result) if record.result else None


class PageQuerySerializer(serializers.Serializer):
    sheet = serializers.IntegerField(min_value=0, max_value=10**6, help_text="The sheet's `index`.")
    page = serializers.IntegerField(min_value=0, max_value=10**6, default=0)


class PreviewPageSerializer(serializers.Serializer):
    first_row = serializers.IntegerField()
    original = serializers.ListField(child=serializers.ListField(child=serializers.CharField()))
    merges = serializers.ListField(
        child=serializers.ListField(child=serializers.IntegerField()),
        help_text="Top row number, left column index, bottom row number, right column index.",
    )
    read = serializers.ListField(child=serializers.DictField(), help_text="Each record's `row` number and `values`.")
    marks = serializers.ListField(child=serializers.DictField(), help_text="`row`, `column`, `level` and `message`.")


class FindingsQuerySerializer(serializers.Serializer):
    sheet = serializers.IntegerField(min_value=0, max_value=10**6, help_text="The sheet's `index`.")
    group = serializers.IntegerField(min_value=0, max_value=10**6, help_text="Its place among the sheet's findings.")
    offset = serializers.IntegerField(min_value=0, default=0)
    limit = serializers.IntegerField(min_value=1, max_value=10_000, default=100)


class ImportFindingsSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    results = ImportFindingSerializer(many=True)


class ExportSerializer(serializers.Serializer):
    format = serializers.ChoiceField(["xlsx", "csv", "pdf"])
    paper = serializers.ChoiceField(PAPER_NAMES, default="a3", help_text="Of a PDF. It is always landscape.")
    form = serializers.ChoiceField(list(LAYOUTS), default="flat", help_text="A csv file is always flat.")
    language = serializers.ChoiceField(settings.LANGUAGES, required=False, help_text="The request's, unless given.")
