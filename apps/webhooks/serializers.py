from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.accounts.api import PersonSerializer
from apps.projects.feed import read_actions

from . import messages, reading
from .models import Delivery, Problem, State, Webhook
from .services import SETTINGS


class WebhookSettingsSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=100)
    url = serializers.CharField(max_length=2000, help_text="It must be on the server's allow-list.")
    actions = serializers.ListField(
        child=serializers.CharField(max_length=64),
        max_length=100,
        required=False,
        help_text="Actions, such as `revision.approve`, or their families, such as `csp.stage`. Empty: all.",
    )
    brief = serializers.BooleanField(required=False, help_text="Leave out the values and the author.")
    paused = serializers.BooleanField(required=False, help_text="Changes wait, and are sent once it is resumed.")

    def validate_actions(self, names: list[str]) -> list[str]:
        return read_actions(",".join(names))


class NewWebhookSerializer(WebhookSettingsSerializer):
    after = serializers.IntegerField(
        min_value=0, required=False, help_text="Start after the change of this number, and not from now."
    )


class WebhookEditSerializer(WebhookSettingsSerializer):
    expected = serializers.DictField(required=False, help_text="The values that you saw, by field.")


class WebhookStandingSerializer(serializers.Serializer):
    health = serializers.ChoiceField(reading.Health.choices)
    waiting = serializers.IntegerField(help_text="Changes yet to be delivered.")
    stuck = serializers.UUIDField(source="stuck.pk", allow_null=True, help_text="The delivery that holds them up.")


class WebhookSerializer(serializers.ModelSerializer):
    actions = serializers.ListField(child=serializers.CharField())
    sender = PersonSerializer(help_text="Who saved it last. It sends only while they are an owner.")
    standing = serializers.SerializerMethodField()

    class Meta:
        model = Webhook
        fields = ["id", "project", *SETTINGS, "sender", "standing"]

    @extend_schema_field(WebhookStandingSerializer)
    def get_standing(self, hook: Webhook) -> Any:
        return WebhookStandingSerializer(reading.standing_of(hook)).data


class WebhookWithSecretSerializer(WebhookSerializer):
    secret = serializers.CharField(help_text="Shown this once.")

    class Meta(WebhookSerializer.Meta):
        fields = [*WebhookSerializer.Meta.fields, "secret"]


class WebhookTargetsSerializer(serializers.Serializer):
    targets = serializers.ListField(child=serializers.CharField(), help_text="An address must lie under one of these.")


class AttemptSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    milliseconds = serializers.IntegerField()
    status = serializers.IntegerField(allow_null=True, help_text="The target's HTTP status.")
    problem = serializers.ChoiceField(Problem.choices, allow_null=True)
    answer = serializers.CharField(allow_blank=True, help_text="Its first 1,000 bytes.")


class DeliverySerializer(serializers.ModelSerializer):
    message_id = serializers.SerializerMethodField(help_text="The `webhook-id` header.")
    attempts = AttemptSerializer(many=True, help_text="The latest 20, newest first.")

    class Meta:
        model = Delivery
        fields = [
            *("id", "webhook", "message_id", "kind", "number", "action", "state"),
            *("created_at", "next_attempt_at", "attempt_count", "attempts"),
        ]

    def get_message_id(self, delivery: Delivery) -> str:
        return messages.message_id(delivery)


class DeliveryQuerySerializer(serializers.Serializer):
    state = serializers.ChoiceField(State.choices, required=False)
    number = serializers.IntegerField(min_value=1, required=False, help_text="Of the change.")
