"""The shapes of what the routes for AP tables take and give."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from apps.failures.methods.priority import LEVELS, Band, read_bands

from ..checking import MOST_BANDS
from ..criteria import TOPS


def _span() -> serializers.ListField:
    rank = serializers.IntegerField(min_value=0, max_value=999)
    return serializers.ListField(child=rank, min_length=2, max_length=2, help_text="The lowest and the highest rank.")


def _scale(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=TOPS[0], max_value=TOPS[-1], help_text="The highest rating.", **options)


class BandSerializer(serializers.Serializer):
    severity = _span()
    occurrence = _span()
    detection = _span()
    priority = serializers.ChoiceField(LEVELS)


class _WithBands(serializers.Serializer):
    bands = serializers.ListField(child=BandSerializer(), max_length=MOST_BANDS, required=False)

    def validate_bands(self, bands: list[dict[str, Any]]) -> tuple[Band, ...]:
        return read_bands(bands)


class _Editable(_WithBands):
    name = serializers.CharField(max_length=100)
    action_severity = serializers.IntegerField(
        allow_null=True, required=False, help_text="From this S on, action is required whatever the AP."
    )


class NewApTableSerializer(_Editable):
    scale = _scale(required=False)
    copy_of = serializers.CharField(required=False, help_text="The key of a table that gives whatever is left out.")

    def validate(self, sent: dict[str, Any]) -> dict[str, Any]:
        if "copy_of" not in sent and (missing := [name for name in ("scale", "bands") if name not in sent]):
            raise serializers.ValidationError(dict.fromkeys(missing, _("Give this, or a table to copy.")))
        return sent


class ApTableEditSerializer(_Editable):
    name = serializers.CharField(max_length=100, required=False)
    version = serializers.IntegerField(help_text="The version that you edited. Any other is a conflict.")


class ApTableDraftSerializer(_WithBands):
    scale = _scale()


class ApRemarkSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="range, gap or overlap, which are refused; or reversal, a warning.")
    message = serializers.CharField()
    ratings = serializers.ListField(child=_span(), help_text="The ranges of S, O and D concerned.")
    bands = serializers.ListField(child=serializers.IntegerField(), help_text="Counted from 0.")


class ApTableCheckSerializer(serializers.Serializer):
    errors = ApRemarkSerializer(many=True)  # type: ignore[assignment]
    warnings = ApRemarkSerializer(many=True)


class ApTableSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="What a project's or a worksheet's `ap_table` is set to.")
    name = serializers.CharField()
    scale = _scale()
    bands = BandSerializer(many=True)
    action_severity = serializers.IntegerField(allow_null=True)
    version = serializers.IntegerField(allow_null=True, help_text="Null for a built-in table, which cannot be changed.")
    used_by = serializers.ListField(child=serializers.CharField())
    warnings = ApRemarkSerializer(many=True)


class TablePairSerializer(serializers.Serializer):
    first = serializers.CharField(help_text="The key of an AP table.")
    second = serializers.CharField(help_text="The key of another for the same scale.")
    worksheet = serializers.UUIDField(required=False, help_text="Without it, all open worksheets on that scale.")


class ApVerdictSerializer(serializers.Serializer):
    ap = serializers.ChoiceField(LEVELS, allow_null=True)
    action_required = serializers.BooleanField(allow_null=True)
    ap_after = serializers.ChoiceField(LEVELS, allow_null=True)


class DisagreeingRowSerializer(serializers.Serializer):
    worksheet = serializers.UUIDField()
    worksheet_name = serializers.CharField()
    row = serializers.UUIDField()
    number = serializers.IntegerField()
    item = serializers.CharField()
    failure_mode = serializers.CharField()
    effect = serializers.CharField()
    cause = serializers.CharField()
    severity = serializers.IntegerField(allow_null=True)
    occurrence = serializers.IntegerField(allow_null=True)
    detection = serializers.IntegerField(allow_null=True)
    first = ApVerdictSerializer()
    second = ApVerdictSerializer()


class DisagreementSerializer(serializers.Serializer):
    ratings = serializers.IntegerField(help_text="How many combinations of S, O and D the scale has.")
    ratings_differing = serializers.IntegerField()
    rated_rows = serializers.IntegerField()
    rows_differing = serializers.IntegerField(help_text="In AP, AP after action, or required action.")
    higher = serializers.IntegerField(help_text="Rows whose initial AP is higher in the second table.")
    lower = serializers.IntegerField()
    newly_required = serializers.IntegerField(help_text="Rows that require action by the second table only.")
    no_longer_required = serializers.IntegerField()
    after_differing = serializers.IntegerField(help_text="Rows whose AP after action differs.")
    moves = serializers.DictField(help_text="Rated rows by their AP in the first table, then in the second.")
    next = serializers.URLField(allow_null=True)
    results = DisagreeingRowSerializer(many=True)
