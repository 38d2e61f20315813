from rest_framework import serializers

from apps.projects.serializers import WrittenSerializer

from .models import MAX_QUESTIONS, MAX_ROWS, Question, Rated, Round, RoundState


class RoundSerializer(serializers.ModelSerializer):
    name = serializers.CharField(source="__str__")
    facilitator_name = serializers.CharField(source="facilitator")
    url = serializers.CharField(source="get_absolute_url")
    question_count = serializers.IntegerField()
    agreed_count = serializers.IntegerField()

    class Meta:
        model = Round
        fields = [
            *("id", "worksheet", "number", "name", "rating", "scale", "state", "facilitator", "facilitator_name"),
            *("url", "created_at", "revealed_at", "question_count", "agreed_count"),
        ]


class RevealedVoteSerializer(serializers.Serializer):
    user = serializers.UUIDField()
    name = serializers.CharField()
    value = serializers.IntegerField()


class SpreadSerializer(serializers.Serializer):
    counts = serializers.ListField(child=serializers.IntegerField(), help_text="How many voted 1, 2, and so on.")
    median = serializers.FloatField()
    lowest = serializers.IntegerField()
    highest = serializers.IntegerField()
    proposed = serializers.IntegerField(help_text="The median, a half rounded up.")
    needs_discussion = serializers.BooleanField()


class QuestionSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    number = serializers.IntegerField()
    chain = serializers.DictField(child=serializers.ListField(child=serializers.CharField()), help_text="By field.")
    rows = serializers.ListField(child=serializers.UUIDField(), help_text="Empty where they have all been deleted.")
    initial = serializers.IntegerField(allow_null=True, help_text="The rating when the round opened.")
    current = serializers.IntegerField(allow_null=True, help_text="The rating in the worksheet now.")
    voted = serializers.ListField(child=serializers.UUIDField(), help_text="The users who have voted.")
    my_vote = serializers.IntegerField(allow_null=True)
    votes = RevealedVoteSerializer(many=True, help_text="Empty until the reveal.")
    spread = SpreadSerializer(allow_null=True, help_text="Null until the reveal, and where nobody voted.")
    agreed = serializers.IntegerField(allow_null=True)
    note = serializers.CharField()
    agreed_by_name = serializers.CharField(source="agreed_by", allow_null=True)
    agreed_at = serializers.DateTimeField(allow_null=True)


class VoterSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    name = serializers.CharField(source="__str__")


class RoundDetailSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    round = RoundSerializer()
    voters = VoterSerializer(many=True, help_text="The members who may vote.")
    questions = QuestionSerializer(many=True)
    can_vote = serializers.BooleanField()
    can_facilitate = serializers.BooleanField()


class RoundQuerySerializer(serializers.Serializer):
    state = serializers.MultipleChoiceField(choices=RoundState.choices, required=False)


class NewRoundSerializer(serializers.Serializer):
    rating = serializers.ChoiceField(Rated.choices)
    rows = serializers.ListField(
        child=serializers.UUIDField(),
        allow_empty=False,
        max_length=MAX_ROWS,
        help_text=f"They may make at most {MAX_QUESTIONS} questions.",
    )


class WrittenRoundSerializer(WrittenSerializer):
    round = RoundSerializer()


class VoteSerializer(serializers.Serializer):
    value = serializers.IntegerField(allow_null=True, help_text="Null withdraws your vote.")


class AgreementSerializer(serializers.Serializer):
    question = serializers.UUIDField()
    value = serializers.IntegerField()
    note = serializers.CharField(required=False, allow_blank=True, max_length=2000)
    expected = serializers.IntegerField(
        required=False, allow_null=True, help_text="What the cell holds. By default `agreed`, or else `initial`."
    )


class AgreementsSerializer(serializers.Serializer):
    ratings = serializers.ListField(child=AgreementSerializer(), allow_empty=False, max_length=MAX_QUESTIONS)


class AgreedRatingSerializer(serializers.ModelSerializer):
    question = serializers.UUIDField(source="id")
    rating = serializers.ChoiceField(Rated.choices, source="round.rating")
    votes = RevealedVoteSerializer(many=True)

    class Meta:
        model = Question
        fields = ["question", "round", "rating", "subject", "agreed", "note", "agreed_at", "votes"]
