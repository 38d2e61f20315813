"""The minutes: what was decided and who is to do what, and then the ground for each decision."""

from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.reports.blocks import Approval, Block, Column, Heading, Report, Table, Text, Value
from apps.reports.palette import Tone

from ..models import Choice, Kind, Outcome
from ..record import Json, title_of
from ..topics import action_item_table, topic_blocks
from . import parts

_TONES: dict[str, Tone] = {
    Outcome.APPROVE: "good",
    Outcome.AMEND: "warning",
    Outcome.DEFER: "neutral",
    Outcome.REJECT: "bad",
}


def minutes(record: Json) -> Report:
    return Report(
        title=record["name"],
        subtitle=pgettext("minutes", "Minutes") if record["closed"] else pgettext("minutes", "Draft minutes"),
        title_block=parts.facts(record),
        marking=record["project"]["marking"],
        approvals=_signatures(record) if record["closed"] else (),
        blocks=list(_blocks(record)),
    )


def _signatures(record: Json) -> list[Approval]:
    """A joint meeting's minutes are signed by each organisation that was there."""
    present = dict.fromkeys(each["organisation"] for each in record["attendees"] if each["present"])
    boxes = [_("%(organisation)s (signature)") % {"organisation": each} for each in present if each]
    return list(map(Approval, boxes or (_("Prepared by"), _("Approved by"))))


def _blocks(record: Json) -> Iterator[Block]:
    if not record["closed"]:
        text = _("This is a draft. The meeting is not closed, so its figures and decisions may still change.")
        yield Text(key="draft", text=text, tone="warning")
    yield from parts.purpose(record)
    yield from parts.attendees(record, held=True)
    yield Heading(key="decisions-section", title=pgettext("minutes", "Decisions"))
    yield _decisions(record["agenda"])
    yield Heading(key="action-items-section", title=pgettext("minutes", "Action items"))
    yield _action_items(record)
    for topic in record["agenda"]:
        yield from _topic(topic)
    yield from parts.dashboard(record, only=["summary"])
    yield from parts.seal(record)


def _decisions(agenda: list[Json]) -> Block:
    """A proposal that was left undecided is listed too, so that it does not pass for one that was never made."""
    rows: list[list[Value]] = []
    for topic in agenda:
        if (decision := topic["decision"]) or topic["binding"]:
            outcome = str(Outcome(decision["outcome"]).label) if decision else pgettext("minutes", "Not decided")
            tally = [topic["tally"][choice] if any(topic["tally"].values()) else None for choice in Choice.values]
            rows.append([topic["number"], title_of(topic), outcome, *tally, decision["note"] if decision else ""])
    if not rows:
        return Text(key="decisions", text=_("No decision is recorded."))
    tones = {str(Outcome(outcome).label): tone for outcome, tone in _TONES.items()}
    columns = [
        *parts.topic_columns(),
        Column("outcome", pgettext("minutes", "Decision"), "badge", tones=tones),
        *(Column(each.value, str(each.label), "number", pgettext("minutes", "Votes")) for each in Choice),
        Column("note", pgettext("minutes", "Reason or condition")),
    ]
    return parts.table("decisions", columns, rows)


def _action_items(record: Json) -> Block:
    if not (items := record["action_items"]):
        return Text(key="action-items", text=_("No action item is recorded."))
    numbers = {topic["id"]: topic["number"] for topic in record["agenda"]}
    listed = action_item_table(items, key="action-items")
    columns = [Column("topic", pgettext("minutes", "Topic"), "badge"), *listed.columns]
    rows = [[numbers.get(item["topic"]), *row] for item, row in zip(items, listed.rows, strict=True)]
    return parts.table(listed.key, columns, rows)


def _topic(topic: Json) -> Iterator[Block]:
    """What was decided on is given in full. Of a list that was only reported, the briefing pack has the rows."""
    key = f"topic-{topic['number']}"
    yield from parts.topic_opening(topic)
    if topic["decision"]:
        yield _decision(topic, f"{key}-decision")
    if topic["votes"]:
        yield _votes(topic, f"{key}-votes")
    blocks = topic_blocks(topic)
    if topic["decision"] and blocks and not blocks[0].title:
        blocks[0] = replace(blocks[0], title=_("As it was shown before the decision"))
    whole = topic["binding"] or topic["decision"] or topic["kind"] == Kind.ACTION_ITEMS
    yield from blocks if whole else [each for each in blocks if isinstance(each, Text)] or blocks
    if not (blocks or topic["notes"] or topic["decision"] or topic["votes"]):
        yield Text(key=f"{key}-nothing", text=_("Nothing is recorded on this topic."))


def _decision(topic: Json, key: str) -> Text:
    decision = topic["decision"]
    lines = [f"{Outcome(decision['outcome']).label}: {decision['note']}".removesuffix(": ")]
    if decision["took_effect"]:
        lines.append(_effect(topic["kind"], approved=decision["outcome"] == Outcome.APPROVE))
    who = {"name": decision["recorded_by"], "time": parts.moment(decision["recorded_at"])}
    lines.append(_("Recorded by %(name)s, %(time)s") % who)
    if topic["binding"] and topic["subject"]:
        lines.append(_("Version shown: %(version)s") % decision)
    return Text(key=key, text="\n".join(lines), tone=_TONES[decision["outcome"]])


def _effect(kind: str, *, approved: bool) -> str:
    if kind == Kind.STAGE:
        return _("The stage was frozen as shown below.") if approved else _("The stage was sent back to its authors.")
    return _("The revision was released.") if approved else _("The revision was sent back to its authors.")


def _votes(topic: Json, key: str) -> Table:
    ways = {True: pgettext("minutes", "Own account"), False: pgettext("minutes", "Show of hands")}
    lapsed = _("Not counted: cast on another version")
    columns = [
        *parts.people_columns(),
        Column("choice", pgettext("minutes", "Vote"), "badge"),
        Column("way", pgettext("minutes", "Cast by")),
        Column("note", _("Note")),
    ]
    rows = [
        [
            vote["organisation"],
            vote["name"],
            str(Choice(vote["choice"]).label),
            ways[vote["own"]],
            "" if vote["counts"] else lapsed,
        ]
        for vote in topic["votes"]
    ]
    return parts.table(key, columns, rows, pgettext("minutes", "Votes"))
