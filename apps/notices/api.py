from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.web.api import validated

from . import services
from .models import Notice


class NoticeSerializer(serializers.ModelSerializer):
    sentence = serializers.CharField(help_text="In the language of the request.")

    class Meta:
        model = Notice
        fields = ["id", "project", "actor", "kind", "sentence", "subject", "excerpt", "url", "created_at", "read_at"]


class NoticeQuerySerializer(serializers.Serializer):
    unread = serializers.BooleanField(default=False, help_text="Only those that you have not read.")
    project = serializers.UUIDField(required=False)


class ReadNoticesSerializer(serializers.Serializer):
    notices = serializers.ListField(
        child=serializers.UUIDField(), required=False, max_length=1000, help_text="Leave it out for all of them."
    )


class UnreadSerializer(serializers.Serializer):
    unread = serializers.IntegerField()


@extend_schema_view(get=extend_schema(parameters=[NoticeQuerySerializer]))
class Notices(generics.ListAPIView):
    """Your inbox, newest first."""

    serializer_class = NoticeSerializer
    queryset = Notice.objects.none()

    def get_queryset(self) -> QuerySet[Notice]:
        query = validated(NoticeQuerySerializer, self.request)
        notices = services.inbox(user_of(self.request))
        if "project" in query:
            notices = notices.filter(project=query["project"])
        return notices.filter(read_at=None) if query["unread"] else notices


class Read(APIView):
    """Marks notices of yours as read."""

    confines_itself = True

    @extend_schema(request=ReadNoticesSerializer, responses=UnreadSerializer)
    def post(self, request: Request) -> Response:
        user = user_of(request)
        services.mark_read(user, validated(ReadNoticesSerializer, request).get("notices"))
        return Response({"unread": services.count_unread(user)})
