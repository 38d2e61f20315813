from rest_framework import serializers

from apps.projects.serializers import WrittenSerializer

from .models import MAX_TEXT, Comment, Thread


class MentionSerializer(serializers.Serializer):
    user = serializers.UUIDField()
    text = serializers.CharField(help_text="The words of the comment that name the user.")


class CommentSerializer(serializers.ModelSerializer):
    author_name = serializers.CharField(source="author")
    mentions = MentionSerializer(many=True)

    class Meta:
        model = Comment
        fields = ["id", "author", "author_name", "text", "mentions", "created_at", "edited_at"]


class ThreadSerializer(serializers.ModelSerializer):
    row_deleted = serializers.BooleanField()
    resolved_by_name = serializers.CharField(source="resolved_by", allow_null=True)
    url = serializers.CharField(source="get_absolute_url")
    comments = CommentSerializer(many=True)

    class Meta:
        model = Thread
        fields = [
            *("id", "worksheet", "row", "row_deleted", "field", "place", "url", "created_at"),
            *("resolved_at", "resolved_by", "resolved_by_name", "comments"),
        ]


class ThreadQuerySerializer(serializers.Serializer):
    state = serializers.ChoiceField(["open", "resolved"], required=False)
    row = serializers.UUIDField(required=False)
    field = serializers.CharField(required=False)
    author = serializers.UUIDField(required=False, help_text="Threads in which this user has written.")
    mentions = serializers.UUIDField(required=False, help_text="Threads that mention this user.")
    search = serializers.CharField(required=False, help_text="Threads with a comment that holds this text.")


class ReplySerializer(serializers.Serializer):
    text = serializers.CharField(max_length=MAX_TEXT, help_text="`@name` or `@username` mentions a member.")


class NewThreadSerializer(ReplySerializer):
    row = serializers.UUIDField()
    field = serializers.CharField(max_length=64, help_text="A field of a row, or `custom:` and a column's id.")


class CommentEditSerializer(ReplySerializer):
    expected = serializers.CharField(required=False, help_text="The text that you saw. If it has changed: 409.")


class WrittenThreadSerializer(WrittenSerializer):
    thread = ThreadSerializer(allow_null=True, help_text="As it stands now; null once it is deleted.")
