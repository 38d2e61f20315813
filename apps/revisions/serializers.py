"""In these shapes a revision has a `number`. A place in the change log, elsewhere `revision`, is `up_to_change`."""

from rest_framework import serializers

from apps.exchange.serializers import ExportSerializer
from apps.failures.serializers import RowSerializer, SummarySerializer

from .comparing import KINDS, TODAY
from .models import Review, Revision
from .services import MAX_NOTE, MAX_REVIEWERS


class TotalsSerializer(SummarySerializer):
    revision = ap_table = ap_withheld = None  # type: ignore[assignment]


class ReviewSerializer(serializers.ModelSerializer):
    class Meta:
        model = Review
        fields = ("id", "reviewer", "reviewer_name", "decision", "comment", "decided_at")


class RevisionSerializer(serializers.ModelSerializer):
    reviews = ReviewSerializer(many=True)
    summary = TotalsSerializer()
    self_approved = serializers.BooleanField(help_text="Released with nobody's approval but its submitter's.")

    class Meta:
        model = Revision
        fields = (
            *("id", "worksheet", "number", "state", "note", "submitter", "submitter_name", "submitted_at"),
            *("closed_at", "closed_by_name", "self_approved", "reviews", "up_to_change", "digest", "summary"),
        )


class SubmissionSerializer(serializers.Serializer):
    reviewers = serializers.ListField(
        child=serializers.UUIDField(), min_length=1, max_length=MAX_REVIEWERS, help_text="The ids of users."
    )
    note = serializers.CharField(max_length=MAX_NOTE, allow_blank=True, default="")


class VerdictSerializer(serializers.Serializer):
    comment = serializers.CharField(
        max_length=MAX_NOTE, allow_blank=True, default="", help_text="A rejection needs one."
    )


class ReassignmentSerializer(serializers.Serializer):
    review = serializers.UUIDField(help_text="The review of someone who has left, or may no longer review.")
    reviewer = serializers.UUIDField(help_text="The id of the user who takes it over.")


class RevisionPagingSerializer(serializers.Serializer):
    limit = serializers.IntegerField(min_value=1, max_value=100_000, default=1000)
    offset = serializers.IntegerField(min_value=0, max_value=10**9, default=0)


class RevisionRowsSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    next = serializers.URLField(allow_null=True)
    results = RowSerializer(many=True)


class FrozenWorksheetSerializer(serializers.Serializer):
    worksheet = serializers.UUIDField()
    name = serializers.CharField()
    project_name = serializers.CharField()
    marking = serializers.CharField(allow_blank=True)
    up_to_change = serializers.IntegerField()
    scale = serializers.IntegerField()
    kind = serializers.CharField()
    design_life = serializers.FloatField(allow_null=True)
    mission_time = serializers.FloatField(allow_null=True)
    criteria = serializers.DictField(help_text="By language, then by rating: {rank, name, text} of each rank.")
    table = serializers.DictField(allow_null=True, help_text="{key, name, scale, bands, action_severity}.")
    ap_withheld = serializers.DictField(help_text="By language: why there is no AP table, where there is none.")
    title_block = serializers.ListField(child=serializers.DictField(), help_text="{label, value} of each field.")
    columns = serializers.ListField(child=serializers.DictField(), help_text="{id, name} of each custom column.")
    summary = TotalsSerializer()


class ComparedSerializer(serializers.Serializer):
    old = serializers.CharField(help_text="A revision's number, or `today`.")
    new = serializers.CharField(default=TODAY, help_text="A revision's number, or `today`.")


class ComparisonQuerySerializer(ComparedSerializer, RevisionPagingSerializer):
    kind = serializers.ChoiceField(KINDS, required=False, help_text="Only rows of this kind.")


class ComparisonExportSerializer(ComparedSerializer, ExportSerializer):
    form = None  # type: ignore[assignment]
    paper = None  # type: ignore[assignment]


class CellDifferenceSerializer(serializers.Serializer):
    field = serializers.CharField()
    old = serializers.JSONField(allow_null=True, help_text="Null for an empty cell.")
    new = serializers.JSONField(allow_null=True)


class DifferenceSerializer(serializers.Serializer):
    id = serializers.CharField()
    kind = serializers.ChoiceField(KINDS)
    old_number = serializers.IntegerField(allow_null=True, help_text="Its place, from 1.")
    new_number = serializers.IntegerField(allow_null=True)
    moved = serializers.BooleanField(help_text="It left its order; it may have changed as well.")
    cells = CellDifferenceSerializer(many=True)


class RowDifferenceSerializer(DifferenceSerializer):
    actions = DifferenceSerializer(many=True, source="parts")


class ComparisonSideSerializer(serializers.Serializer):
    number = serializers.IntegerField(allow_null=True, help_text="Null for today's worksheet.")
    up_to_change = serializers.IntegerField()
    summary = TotalsSerializer()


class ComparisonSerializer(serializers.Serializer):
    old = ComparisonSideSerializer()
    new = ComparisonSideSerializer()
    counts = serializers.DictField(
        child=serializers.IntegerField(), help_text="Rows of each kind, and `other` differences. All 0: the same."
    )
    settings = CellDifferenceSerializer(many=True)
    title_block = DifferenceSerializer(many=True)
    columns = DifferenceSerializer(many=True)
    count = serializers.IntegerField(help_text="The rows that differ, on all pages.")
    next = serializers.URLField(allow_null=True)
    results = RowDifferenceSerializer(many=True)
