from rest_framework import serializers

from apps.accounts.api import PersonSerializer

from .feed import read_actions
from .models import Invitation, Membership, Project, Role


class ProjectSerializer(serializers.ModelSerializer):
    class Meta:
        model = Project
        fields = ["id", "name", "description", "ap_table", "marking", "archived", "revision"]
        read_only_fields = ["revision"]


class MemberSerializer(serializers.ModelSerializer):
    user = PersonSerializer(read_only=True)

    class Meta:
        model = Membership
        fields = ["id", "user", "role"]


class NewMemberSerializer(serializers.Serializer):
    username = serializers.CharField(max_length=150)
    role = serializers.ChoiceField(Role.choices)


class InvitationSerializer(serializers.ModelSerializer):
    class Meta:
        model = Invitation
        fields = ["id", "role", "reusable", "expires_at"]
        read_only_fields = ["expires_at"]


class NewInvitationSerializer(InvitationSerializer):
    secret = serializers.CharField(read_only=True, help_text="Shown this once.")
    url = serializers.URLField(read_only=True)

    class Meta(InvitationSerializer.Meta):
        fields = [*InvitationSerializer.Meta.fields, "secret", "url"]


class JoinSerializer(serializers.Serializer):
    secret = serializers.CharField(max_length=200)


class AuthorSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    name = serializers.CharField()


class OperationSerializer(serializers.Serializer):
    type = serializers.CharField(help_text="The kind of record, such as `row` or `effect`.")
    id = serializers.UUIDField()
    old = serializers.DictField(allow_null=True, help_text="The values before; null where the record was created.")
    new = serializers.DictField(allow_null=True, help_text="The values after; null where the record was deleted.")


class ChangeSerializer(serializers.Serializer):
    format = serializers.IntegerField()
    project = serializers.UUIDField()
    number = serializers.IntegerField()
    at = serializers.DateTimeField()
    author = AuthorSerializer()
    action = serializers.CharField()
    scope = serializers.UUIDField(allow_null=True, help_text="The worksheet that was changed.")
    operations = OperationSerializer(many=True)
    detail = serializers.DictField(help_text="`bulk` is true where records were added that `operations` does not list.")
    previous = serializers.CharField(allow_blank=True, help_text="The hash of the change before.")
    hash = serializers.CharField()


class ChangeQuerySerializer(serializers.Serializer):
    after = serializers.IntegerField(min_value=0, default=0)
    limit = serializers.IntegerField(min_value=1, max_value=1000, default=200)
    until = serializers.IntegerField(min_value=0, required=False, help_text="The last number to give.")
    action = serializers.CharField(
        required=False, max_length=2000, help_text="Actions or their families, with commas: `member,project.update`."
    )
    scope = serializers.UUIDField(required=False, help_text="Only changes to this worksheet or other document.")
    record = serializers.UUIDField(required=False, help_text="Only changes whose `operations` list this record.")
    author = serializers.UUIDField(required=False)

    def validate_action(self, text: str) -> list[str]:
        return read_actions(text)


class ChangeFeedSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    reached = serializers.IntegerField(help_text="The log is read up to this number: the next request's `after`.")
    results = ChangeSerializer(many=True)


class WrittenSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    change = ChangeSerializer(allow_null=True, help_text="Null where the request changed nothing.")
