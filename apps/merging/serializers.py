from rest_framework import serializers

from .methods.proposals import OURS, THEIRS
from .models import Merge, MergeState
from .services import GROUPS

SIDES = (OURS, THEIRS)
SCOPES = (*GROUPS, "all")
KINDS = ("changed", "added", "deleted", "order")


class ReturnedFileSerializer(serializers.Serializer):
    file = serializers.FileField()


class MergeStartedSerializer(serializers.Serializer):
    job = serializers.UUIDField()
    merge = serializers.UUIDField()


class MergeSerializer(serializers.ModelSerializer):
    state = serializers.ChoiceField(MergeState.choices)
    file_name = serializers.CharField(source="file.name")
    file_url = serializers.CharField(source="file.get_absolute_url")
    error = serializers.CharField(source="job.error", allow_null=True)

    class Meta:
        model = Merge
        fields = (
            *("id", "worksheet", "state", "job", "error", "file_name", "file_url"),
            *("version", "change", "created_at", "applied_at"),
        )


class MergeSourceSerializer(serializers.Serializer):
    worksheet = serializers.UUIDField()
    name = serializers.CharField()
    up_to_change = serializers.IntegerField()
    exported_at = serializers.DateTimeField()


class MergeObstacleSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()


class MergeCountsSerializer(serializers.Serializer):
    conflicts = serializers.IntegerField()
    changes = serializers.IntegerField()
    additions = serializers.IntegerField()
    deletions = serializers.IntegerField()
    problems = serializers.IntegerField()
    taken = serializers.IntegerField()
    unsettled = serializers.IntegerField()


class MergeDetailSerializer(MergeSerializer):
    exported_from = MergeSourceSerializer(allow_null=True, help_text="The export that the file names.")
    obstacle = MergeObstacleSerializer(allow_null=True, help_text="Why the file is compared two-way, with no base.")
    counts = MergeCountsSerializer(allow_null=True)

    class Meta(MergeSerializer.Meta):
        fields = (*MergeSerializer.Meta.fields, "exported_from", "obstacle", "counts")  # type: ignore[assignment]


class MergePageQuerySerializer(serializers.Serializer):
    offset = serializers.IntegerField(min_value=0, default=0)
    limit = serializers.IntegerField(min_value=1, max_value=1000, default=50)


class ProposalQuerySerializer(MergePageQuerySerializer):
    group = serializers.ChoiceField(SCOPES, default="all")


class ProposedCellSerializer(serializers.Serializer):
    field = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    new_column = serializers.BooleanField()
    base = serializers.CharField()
    ours = serializers.CharField()
    theirs = serializers.CharField()


class ProposalSerializer(serializers.Serializer):
    id = serializers.CharField(help_text="Stays the same for as long as the three sides do.")
    group = serializers.ChoiceField(SCOPES)
    kind = serializers.ChoiceField(KINDS)
    on_action = serializers.BooleanField(help_text="Whether it is about one of the row's actions.")
    row = serializers.UUIDField(allow_null=True)
    number = serializers.IntegerField(allow_null=True, help_text="The row's number in the worksheet.")
    subject = serializers.CharField()
    line = serializers.IntegerField(allow_null=True, help_text="The row's number in the file.")
    cell = serializers.CharField(help_text="The address in the file, for a single cell.")
    earlier = serializers.BooleanField(help_text="An earlier merge has taken or declined it.")
    choice = serializers.ChoiceField(SIDES, allow_null=True)
    cells = ProposedCellSerializer(many=True)


class ProposalsSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    results = ProposalSerializer(many=True)


class MergeProblemSerializer(serializers.Serializer):
    cell = serializers.CharField()
    message = serializers.CharField()


class MergeProblemsSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    results = MergeProblemSerializer(many=True)


class MergeChoiceSerializer(serializers.Serializer):
    choice = serializers.ChoiceField(SIDES)
    ids = serializers.ListField(child=serializers.CharField(max_length=40), required=False, max_length=10_000)
    group = serializers.ChoiceField(SCOPES, required=False, help_text="All of this group but the order of rows.")


class MergeApplySerializer(serializers.Serializer):
    version = serializers.IntegerField(min_value=1, required=False, help_text="Of the preview; 1 unless given.")
