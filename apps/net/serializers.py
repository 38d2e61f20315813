from rest_framework import serializers

from .methods.graph import RELATIONS
from .showing import MOST_LINKS, MOST_MODES


class ModePairSerializer(serializers.Serializer):
    lower = serializers.UUIDField(help_text="The mode that is the cause: a row's `mode_id`.")
    upper = serializers.UUIDField(help_text="The mode that it causes.")


class ModeLinkSerializer(ModePairSerializer):
    id = serializers.UUIDField()


class NetLinkSerializer(ModeLinkSerializer):
    relation = serializers.ChoiceField(RELATIONS, help_text="The lower mode's item, seen from the upper mode's.")
    carries = serializers.BooleanField(help_text="False between two scales, where severity is not carried.")


class NamedModeSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    text = serializers.CharField()
    item_id = serializers.UUIDField(allow_null=True)
    item = serializers.CharField()
    function = serializers.CharField()
    worksheet = serializers.UUIDField()
    worksheet_name = serializers.CharField()
    scale = serializers.IntegerField(allow_null=True, help_text="Null on an FMECA.")
    severity = serializers.IntegerField(allow_null=True, help_text="The worst S of its own rows.")
    row = serializers.UUIDField(help_text="The first row that has it.")
    url = serializers.CharField()


class CarriedSerializer(serializers.Serializer):
    severity = serializers.IntegerField()
    path = serializers.ListField(child=serializers.UUIDField(), help_text="From the next mode up to the source.")


class MendingEditSerializer(serializers.Serializer):
    """Send it in `edits` to `POST worksheets/{id}/edits/`."""

    row = serializers.UUIDField()
    field = serializers.CharField()
    value = serializers.IntegerField()
    expected = serializers.IntegerField(allow_null=True)


class NetModeSerializer(NamedModeSerializer):
    carried = CarriedSerializer(allow_null=True, help_text="The worst severity of the modes that it leads to.")
    fix = MendingEditSerializer(allow_null=True)


class PlacedModeSerializer(NetModeSerializer):
    layer = serializers.IntegerField(help_text="From 0, the top of the net.")
    height = serializers.FloatField(help_text="Of its middle within the layer; a mode is 1 high.")


class PlacedLinkSerializer(NetLinkSerializer):
    passages = serializers.ListField(child=serializers.FloatField(), help_text="Its height in each layer between.")


class NetQuerySerializer(serializers.Serializer):
    mode = serializers.UUIDField(required=False, help_text="Only this mode, its ancestors and its descendants.")


class NetSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    modes = PlacedModeSerializer(many=True)
    links = PlacedLinkSerializer(many=True)
    omitted = serializers.IntegerField(
        help_text=f"Modes left out. Past {MOST_MODES} modes or {MOST_LINKS} links that is all of them, "
        "or with `mode`, the farthest."
    )


class NeighbourhoodSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    mode = NetModeSerializer()
    links = NetLinkSerializer(many=True)
    others = NamedModeSerializer(many=True, help_text="Those that `links` and the carried path name.")


class ModeOfferQuerySerializer(serializers.Serializer):
    q = serializers.CharField(default="", allow_blank=True, max_length=200, help_text="Words of a mode or its item.")
    mode = serializers.UUIDField(required=False, help_text="The mode to be linked.")
    side = serializers.ChoiceField(["upper", "lower"], default="upper", help_text="Where the offers would stand.")


class ModeOfferSerializer(NamedModeSerializer):
    relation = serializers.ChoiceField(RELATIONS, allow_null=True)
    named = serializers.BooleanField(help_text="It reads like one of the given mode's effects, or causes.")
