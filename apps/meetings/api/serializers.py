"""What the routes of meetings take and give."""

from rest_framework import serializers as s

from ..models import ActionItem, Choice, ItemStatus, Kind, Meeting, Outcome
from ..services.action_items import MOST_ITEMS
from ..services.agenda import MOST_TOPICS
from ..services.attendees import MOST_ATTENDEES


def _text(most: int) -> s.CharField:
    return s.CharField(max_length=most, required=False, allow_blank=True)


def _expected() -> s.DictField:
    return s.DictField(required=False, help_text="For any field sent, the value that you saw. A difference gives 409.")


def _version() -> s.CharField:
    text = (
        "The topic's `version` as it was shown. A stage or a revision needs it. If it has changed, the answer is 409."
    )
    return s.CharField(max_length=64, required=False, help_text=text)


class MeetingSerializer(s.ModelSerializer):
    closed = s.BooleanField(read_only=True)

    class Meta:
        model = Meeting
        read_only_fields = ("id", "project", "number", "closed_at", "closed_by", "up_to_change", "digest")
        fields = (*read_only_fields, "name", "date", "place", "purpose", "closed")
        validators = ()


class NewMeetingSerializer(s.Serializer):
    name = s.CharField(max_length=200)
    date = s.DateField()
    place = _text(200)
    purpose = _text(4000)
    draft = s.BooleanField(default=True, help_text="Draft the agenda, and list the last meeting's attendees.")


class MeetingUpdateSerializer(s.Serializer):
    name = s.CharField(max_length=200, required=False)
    date = s.DateField(required=False)
    place = _text(200)
    purpose = _text(4000)
    expected = _expected()


class MeetingQuerySerializer(s.Serializer):
    closed = s.BooleanField(required=False, allow_null=True, default=None)
    since = s.DateField(required=False, help_text="Held on this day or later.")
    until = s.DateField(required=False, help_text="Held on this day or earlier.")


class MeetingClosingSerializer(s.Serializer):
    version = s.CharField(
        max_length=64, required=False, help_text="The record's `version` as presented. If it has changed, 409."
    )


class MeetingUndoSerializer(s.Serializer):
    change = s.IntegerField(min_value=1, max_value=2**62, help_text="The number of the change in the log.")


class MeetingLineIdsSerializer(s.Serializer):
    ids = s.ListField(child=s.UUIDField(), min_length=1, max_length=MOST_ITEMS)


class AttendeeSerializer(s.Serializer):
    id = s.UUIDField()
    user = s.UUIDField(allow_null=True, help_text="Null for a guest.")
    name = s.CharField()
    organisation = s.CharField(allow_blank=True)
    title = s.CharField(allow_blank=True)
    present = s.BooleanField()


class NewAttendeeSerializer(s.Serializer):
    id = s.UUIDField(required=False)
    user = s.UUIDField(
        required=False, allow_null=True, help_text="A member, or null for a guest. Left out, it follows from the name."
    )
    name = _text(150)
    organisation = _text(150)
    title = _text(150)
    present = s.BooleanField(required=False)


class NewAttendeesSerializer(s.Serializer):
    records = s.ListField(child=NewAttendeeSerializer(), min_length=1, max_length=MOST_ATTENDEES)


class MeetingActionItemSerializer(s.ModelSerializer):
    overdue = s.BooleanField(read_only=True)

    class Meta:
        model = ActionItem
        fields = ("id", "meeting", "topic", "text", "owner", "assignee", "due_date", "status", "result", "overdue")


class NewActionItemSerializer(s.Serializer):
    id = s.UUIDField(required=False)
    text = s.CharField(max_length=2000)
    topic = s.UUIDField(required=False, allow_null=True)
    owner = s.CharField(max_length=150, required=False, allow_blank=True, help_text="A member's name assigns it.")
    assignee = s.UUIDField(required=False, allow_null=True)
    due_date = s.CharField(max_length=40, required=False, allow_null=True, allow_blank=True, help_text="Year first.")
    status = s.ChoiceField(ItemStatus.choices, required=False)
    result = _text(2000)


class NewActionItemsSerializer(s.Serializer):
    records = s.ListField(child=NewActionItemSerializer(), min_length=1, max_length=MOST_ITEMS)


class ActionItemQuerySerializer(s.Serializer):
    project = s.UUIDField(required=False)
    assignee = s.UUIDField(required=False)
    mine = s.BooleanField(required=False, allow_null=True, default=None)
    status = s.ChoiceField(ItemStatus.choices, required=False)
    overdue = s.BooleanField(required=False, allow_null=True, default=None)


class TopicVoteSerializer(s.Serializer):
    attendee = s.UUIDField()
    name = s.CharField()
    organisation = s.CharField(allow_blank=True)
    choice = s.ChoiceField(Choice.choices)
    own = s.BooleanField(help_text="Cast from the attendee's own account.")
    counts = s.BooleanField(help_text="False if the stage or revision has changed since it was cast.")


class TopicDecisionSerializer(s.Serializer):
    outcome = s.ChoiceField(Outcome.choices)
    note = s.CharField(allow_blank=True)
    version = s.CharField()
    took_effect = s.BooleanField()
    recorded_by = s.CharField()
    recorded_at = s.DateTimeField()


class TopicSerializer(s.Serializer):
    id = s.UUIDField()
    number = s.IntegerField()
    kind = s.ChoiceField(Kind.choices)
    title = s.CharField(allow_blank=True, help_text="Empty where the kind and the subject name it.")
    presenter = s.CharField(allow_blank=True)
    notes = s.CharField(allow_blank=True)
    binding = s.BooleanField(help_text="Whether a decision takes effect on a stage or a revision.")
    subject_id = s.UUIDField(allow_null=True)
    subject = s.DictField(allow_null=True, help_text="What it shows. Frozen by its decision, or by the closing.")
    version = s.CharField()
    votes = TopicVoteSerializer(many=True)
    tally = s.DictField(child=s.IntegerField(), help_text="The votes that count, by choice.")
    decision = TopicDecisionSerializer(allow_null=True)


class NewTopicSerializer(s.Serializer):
    kind = s.ChoiceField(Kind.choices, default=Kind.OTHER)
    subject_id = s.UUIDField(required=False, allow_null=True, help_text="The id of the stage or the revision.")
    title = _text(200)
    presenter = _text(150)
    notes = _text(10_000)


class TopicUpdateSerializer(s.Serializer):
    title = _text(200)
    presenter = _text(150)
    notes = _text(10_000)
    expected = _expected()


class TopicOrderSerializer(s.Serializer):
    order = s.ListField(child=s.UUIDField(), max_length=MOST_TOPICS)
    expected = s.ListField(child=s.UUIDField(), max_length=MOST_TOPICS, required=False, help_text="The order you saw.")


class DraftedTopicsSerializer(s.Serializer):
    added = s.ListField(child=s.UUIDField())


class NewDecisionSerializer(s.Serializer):
    outcome = s.ChoiceField(Outcome.choices)
    version = _version()
    note = _text(2000)


class NewTopicVoteSerializer(s.Serializer):
    attendee = s.UUIDField(required=False, help_text="Yourself, if left out. Only an editor records another's vote.")
    choice = s.ChoiceField(Choice.choices, allow_null=True, help_text="Null takes the vote back.")


class NewTopicVotesSerializer(s.Serializer):
    version = _version()
    votes = s.ListField(child=NewTopicVoteSerializer(), min_length=1, max_length=MOST_ATTENDEES)


class MeetingRecordSerializer(s.Serializer):
    format = s.IntegerField()
    id = s.UUIDField()
    number = s.IntegerField()
    name = s.CharField()
    date = s.DateField()
    place = s.CharField(allow_blank=True)
    purpose = s.CharField(allow_blank=True)
    closed = s.BooleanField()
    closed_at = s.DateTimeField(allow_null=True)
    closed_by = s.CharField(allow_blank=True)
    up_to_change = s.IntegerField()
    digest = s.CharField(allow_blank=True)
    version = s.CharField(help_text="Of all that is presented. Closing takes it.")
    project = s.DictField(child=s.CharField(allow_blank=True), help_text="Its id, name and marking.")
    attendees = AttendeeSerializer(many=True)
    agenda = TopicSerializer(many=True)
    action_items = MeetingActionItemSerializer(many=True)
    figures = s.DictField(help_text="The project's dashboard.")
