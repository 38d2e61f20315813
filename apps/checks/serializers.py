from typing import Any

from rest_framework import serializers

from apps.net.serializers import MendingEditSerializer

from .finding import STATES, Finding
from .models import MAX_REASON
from .wording import RULES

RULE_KEYS = tuple(RULES)
#: "standing" is open or lapsed.
SELECTIONS = ("standing", *STATES, "all")


class WaiverSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    reason = serializers.CharField(source="text")
    finding = serializers.CharField(help_text="The finding as it read when it was waived.")
    author = serializers.UUIDField(source="author_id")
    author_name = serializers.CharField(source="author")
    created_at = serializers.DateTimeField()


class CheckFindingSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="The same for as long as the finding is about the same record.")
    rule = serializers.ChoiceField(RULE_KEYS)
    state = serializers.ChoiceField(STATES, help_text="`lapsed`: it was waived, but its values have changed since.")
    basis = serializers.CharField(help_text="A digest of those values.")
    message = serializers.CharField()
    remedy = serializers.CharField()
    url = serializers.CharField(help_text="The page on which it is mended.")
    rows = serializers.ListField(child=serializers.UUIDField())
    field = serializers.CharField()
    number = serializers.IntegerField(allow_null=True, help_text="Of the first of `rows`, from 1.")
    item = serializers.CharField()
    failure_mode = serializers.CharField()
    fix = MendingEditSerializer(allow_null=True)
    waiver = WaiverSerializer(allow_null=True)


class RuleCountSerializer(serializers.Serializer):
    rule = serializers.ChoiceField(RULE_KEYS)
    title = serializers.CharField()
    remedy = serializers.CharField()
    open = serializers.IntegerField()
    lapsed = serializers.IntegerField()
    waived = serializers.IntegerField()


class SinceSerializer(serializers.Serializer):
    since = serializers.IntegerField(
        min_value=0, required=False, help_text="Accept a result of this revision or a later one, which may be at hand."
    )


class FindingQuerySerializer(SinceSerializer):
    state = serializers.ChoiceField(SELECTIONS, default="standing", help_text="`standing` is open or lapsed.")
    rule = serializers.ChoiceField(RULE_KEYS, required=False)
    row = serializers.UUIDField(required=False)
    per_rule = serializers.IntegerField(min_value=1, required=False, help_text="Keep only the first of each rule.")
    limit = serializers.IntegerField(min_value=0, max_value=5000, default=1000)
    offset = serializers.IntegerField(min_value=0, default=0)


class FindingListSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    rules = RuleCountSerializer(many=True, help_text="The rules that found something, whatever the query.")
    count = serializers.IntegerField(help_text="Of those that meet the query, before `limit` and `offset`.")
    results = CheckFindingSerializer(many=True)


class MarksQuerySerializer(SinceSerializer):
    stamp = serializers.CharField(required=False, max_length=64, help_text="That of the marks which you hold.")


class CellMarksSerializer(serializers.Serializer):
    title = serializers.CharField()
    field = serializers.CharField()
    rows = serializers.ListField(child=serializers.UUIDField())


class FindingMarksSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    open = serializers.IntegerField(help_text="Findings that stand.")
    linked = serializers.BooleanField(help_text="Whether edits to other worksheets can matter, through the net.")
    stamp = serializers.CharField()
    marks = CellMarksSerializer(many=True, allow_null=True, help_text="Null where `stamp` is the one that you sent.")


class NewWaiverSerializer(serializers.Serializer):
    key = serializers.CharField(max_length=80)
    reason = serializers.CharField(max_length=MAX_REASON)
    basis = serializers.CharField(default="", max_length=32, help_text="As you saw it; another one gets 409.")


def listing(findings: list[Finding], revision: int, query: dict[str, Any]) -> dict[str, Any]:
    """See `FindingListSerializer`."""
    states = {"standing": STATES[:2], "all": STATES}.get(query["state"], (query["state"],))
    row, most = str(query.get("row", "")), query.get("per_rule", len(findings))
    counts: dict[str, dict[str, int]] = {}
    chosen: dict[str, list[Finding]] = {}
    for each in findings:
        counts.setdefault(each.rule, dict.fromkeys(STATES, 0))[each.state] += 1
        if each.state in states and query.get("rule", each.rule) == each.rule and (not row or row in each.rows):
            chosen.setdefault(each.rule, []).append(each)
    results = [each for some in chosen.values() for each in some[:most]]
    return {
        "revision": revision,
        "rules": [
            {"rule": rule, "title": str(RULES[rule].title), "remedy": str(RULES[rule].remedy), **tally}
            for rule, tally in counts.items()
        ],
        "count": len(results),
        "results": CheckFindingSerializer(results[query["offset"] :][: query["limit"]], many=True).data,
    }
