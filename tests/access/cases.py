"""Requests for the routes that the schema's example does not suit. Between them they fill every id of every body."""

from tests.access.asking import case
from tests.access.records import CSV, HOOK
from tests.fixtures import PASSWORD

P, W, S, G, M = "projects/{id}", "worksheets/{id}", "csp-plans/{id}", "growth-plans/{id}", "meetings/{id}"


def _edit(record, field, value):
    return {"edits": [{"id": record, "field": field, "value": value}]}


def _table(route, record, field, value, new):
    """A table's three writes. A new record may bring its own id, which must not be one that is taken."""
    return [
        case(f"POST {route}/", {"records": [{"id": "<new>", **new}]}, taken=record.strip("<>")),
        case(f"POST {route}/edits/", _edit(record, field, value)),
        case(f"POST {route}/delete/", {"ids": [record]}),
    ]


def _tree(kind):
    route, one, two = f"{P}/{kind}s", f"<spare_{kind}>", f"<spare_{kind}2>"
    return [
        *_table(route, one, "name", "Renamed", {"name": "New", "parent": one}),
        case(f"POST {route}/", {"records": [{"name": "New", "after": one}]}),
        case(f"POST {route}/merge/", {"ids": [one], "into": two}),
        case(f"POST {route}/move/", {"ids": [one], "parent": two}),
        case(f"POST {route}/move/", {"ids": [one], "after": two}),
        case(f"POST {route}/move/", {"ids": [two], "before": one}),
    ]


_TEAM = [
    case("POST me/password/", {"old_password": PASSWORD, "new_password": "another long password"}),
    case("POST tokens/", {"name": "Script"}),
    case("POST invitations/accept/", {"secret": "<invitation_secret>"}, joins=True),
    case(f"POST {P}/members/", {"username": "newcomer", "role": "viewer"}),
    case(f"POST {P}/members/batch/", {"members": [{"username": "newcomer", "role": "viewer"}]}),
    case("POST tokens/", {"name": "Script", "project": "<project>"}, crosses=True, needs="viewer"),
    case("POST notices/read/", {}),
    case("POST notices/read/", {"notices": ["<notice>"]}, needs="own", crosses=True),
    case("POST archives/", {"file": CSV}, answers=400),
    case("PATCH users/{id}/", {"name": "Renamed", "expected": {"name": "Colleague"}}),
    case(f"POST {P}/webhooks/", {"name": "MES", "url": HOOK}),
    case("POST webhooks/{id}/restore/", id="<deleted_webhook>"),
    case("GET search/", query="q=pump"),
    case("GET suggestions/", query="field=cause&q=se"),
]
_DRAFTS = {"drafts": [{"link": "<spare_link>", "guideword": "loss"}]}
_STRUCTURE = [
    *_tree("item"),
    *_tree("function"),
    *_table(f"{P}/requirements", "<requirement>", "source", "3.2", {"text": "New"}),
    *_table(f"{P}/definitions", "<definition>", "criteria", "2 degrees", {"text": "New"}),
    *(
        case(f"POST {P}/{kind}s/links/", {"ids": [f"<{kind}>"], way: ["<spare_function>"]})
        for kind in ("requirement", "definition")
        for way in ("add", "remove")
    ),
    case(
        f"POST {P}/matrix/marks/", {"cells": [{"item": "<spare_item>", "function": "<function>", "mark": "essential"}]}
    ),
    case(f"POST {P}/mode-drafts/accept/", _DRAFTS | {"worksheet": "<worksheet>"}),
    case(f"POST {P}/mode-drafts/dismiss/", _DRAFTS),
    case(f"POST {P}/mode-drafts/restore/", _DRAFTS),
    case(f"GET {P}/ap-disagreement/", query="first=aiag-vda-2019&second=<ap_table>"),
    case(f"GET {P}/ap-disagreement/export.{{extension}}", query="first=aiag-vda-2019&second=<ap_table>"),
]
_ROWS = [{"id": "<new>", "values": {"cause": "Wear", "custom:<column>": "D-1"}}]
_CELL = {"row": "<row>", "field": "custom:<column>", "value": "D-1", "expected": ""}
#: What each kind of import is imported into.
TARGETS = {
    **dict.fromkeys(("failure_net", "verification"), "<worksheet>"),
    **dict.fromkeys(("growth_phases", "growth_results", "growth_scenarios"), "<growth_plan>"),
    **dict.fromkeys(("csp_candidates", "csp_incidents", "csp_mission", "csp_tasks"), "<draft_plan>"),
    **dict.fromkeys(("meeting_attendees", "meeting_agenda", "meeting_action_items"), "<meeting>"),
    "csp_list": "<draft_stage>",
    "survey-answers": "<survey>",
}
_WORKSHEETS = [
    case(f"POST {W}/edits/", {"edits": [_CELL], "add": {"rows": _ROWS, "after": "<row>"}}, taken="row"),
    case(f"POST {W}/edits/", {"edits": [_CELL], "add": {"rows": [{}], "before": "<row>"}}),
    case(f"POST {W}/rows/", {"rows": _ROWS, "after": "<row>"}, taken="row"),
    case(f"POST {W}/rows/", {"rows": [{}], "before": "<row>"}),
    case(f"POST {W}/rows/move/", {"rows": ["<row>"], "after": "<row2>"}),
    case(f"POST {W}/rows/move/", {"rows": ["<row2>"], "before": "<row>"}),
    case(f"POST {W}/rows/delete/", {"rows": ["<row>"]}),
    case(f"POST {W}/rows/duplicate/", {"rows": ["<row>"]}),
    case(f"PATCH {W}/", {"ap_table": "<ap_table>"}),
    case(f"PATCH {P}/", {"ap_table": "<ap_table>"}),
    case(f"POST {W}/actions/", {"row": "<row>", "text": "Test"}),
    case(
        f"POST {W}/actions/batch/",
        {
            "add": [{"row": "<row>", "text": "Test"}],
            "update": [{"id": "<action2>", "text": "Retest", "expected": {"text": "Test"}}],
            "delete": ["<action>"],
        },
    ),
    case("PATCH actions/{id}/", {"text": "Retest", "expected": {"text": "Test"}}, id="<action2>"),
    case("POST actions/{id}/move/", {"before": "<action>"}, id="<action2>"),
    case("POST actions/{id}/attachments/", {"file": CSV}),
    case(f"POST {W}/threads/", {"row": "<row>", "field": "custom:<column>", "text": "Why?"}),
    case(f"POST {W}/rounds/", {"rating": "occurrence", "rows": ["<row2>"]}),
    case("POST rounds/{id}/agree/", {"ratings": [{"question": "<revealed_question>", "value": 5}]}, id="<revealed>"),
    case("POST rounds/{id}/close/", id="<revealed>"),
    case(f"POST {W}/net/links/", {"lower": "<mode>", "upper": "<mode2>"}),
    case(f"DELETE {W}/net/links/{{link}}/", id="<net_sheet>", link="<net_link>"),
    case(f"GET {W}/net/offers/", query="mode=<mode>"),
    case(f"POST {W}/verification/edits/", _edit("<line>", "acceptance", "No leak"), id="<tested>"),
    case(f"POST {W}/verification/clear/", {"id": "<line>"}, id="<tested>"),
    case(f"POST {W}/verification/move/", {"id": "<line>", "to": "<line2>"}, id="<tested>"),
    case(f"POST {W}/history/exports/", {"format": "xlsx", "author": "<user>"}, filters=True),
    case(f"GET {W}/history/{{number}}/", number="<change>"),
    case(f"GET /{W}/history/{{number}}/", number="<change>"),
    *(case(f"GET {at}{W}/criticality/", id="<fmeca>") for at in ("", "/")),
    *(case(f"GET {at}{W}/control-plan/", id="<process>") for at in ("", "/")),
    case(f"GET {W}/criticality/report/", id="<fmeca>"),
    case(f"POST {W}/criticality/exports/", {"format": "xlsx"}, id="<fmeca>"),
    case(f"POST {W}/control-plan/exports/", {"format": "xlsx"}, id="<process>"),
    case(f"POST {W}/revisions/", {"reviewers": ["<user>"]}, id="<fmeca>"),
    case("POST revisions/{id}/reassign/", {"review": "<stuck_review>", "reviewer": "<user>"}, id="<stuck>"),
    case(f"GET {W}/comparison/", query="old=1"),
    case(f"POST {P}/worksheets/from-foundation/", {"revision": "<release>"}, crosses=True),
    case(f"GET {W}/foundation/offers/", id="<child>"),
    case(f"POST {P}/imports/", {"file": CSV}),
    *(case(f"POST {P}/imports/", {"file": CSV, "kind": kind, "target": target}) for kind, target in TARGETS.items()),
    case(f"POST {W}/merges/", {"file": CSV}),
    case("GET imports/{id}/rows/", query="sheet=0"),
    case("GET imports/{id}/findings/", query="sheet=0&group=0"),
    case("POST imports/{id}/accept/", {}),
    case(f"GET {W}/weights/", id="<weighted>"),
    case(f"GET {W}/weights/report/", id="<weighted>"),
    case(f"POST {W}/weights/sensitivity/", {}, id="<weighted>"),
    case(f"POST {W}/weights/exports/", {"format": "xlsx"}, id="<weighted>"),
    *(
        case(f"POST {W}/foundation/offers/{way}/", {"group": "clean", "version": "<offers_version>"}, id="<child>")
        for way in ("accept", "decline")
    ),
    case(f"PUT {W}/weights/", {"survey": "<closed_survey>"}),
]
_PRODUCTION = [
    *_table(f"{P}/production/rows", "<risk_row>", "action", "Screen", {"item": "Seal", "failure_mode": "Leaks"}),
    case(f"POST {P}/production/rows/edits/", _edit("<risk_row>", "design_row", "<row>")),
    case(f"POST {P}/production/rows/from-worksheet/", {"worksheet": "<fmeca>"}),
    case(f"POST {P}/production/lots/edits/", _edit("<lot>", "units", 5000)),
    case(f"POST {P}/production/lots/delete/", {"ids": ["<lot>"]}),
    case(f"POST {P}/production/faults/delete/", {"ids": ["<fault>"]}),
    case(f"POST {P}/production/missed/add/", {"subject": "<subject>", "worksheet": "<worksheet>"}),
    case(f"POST {P}/production/missed/tie/", {"subject": "<subject>", "row": "<risk_row>"}),
    case(f"POST {P}/production/missed/tie/", {"subject": "<subject>", "design_row": "<row>"}),
]
_GROWTH_PLAN = {"initial": 0.64, "goal": 0.8, "trials": 15, "management_strategy": 0.95, "fix_effectiveness": 0.7}
_GROWTH = [
    case(f"POST {P}/growth-plans/", {"name": "New", "item": "<item>", **_GROWTH_PLAN}),
    case(f"PATCH {G}/", {"item": "<spare_item>"}),
    *_table(f"{G}/results", "<result>", "mode", "<mode>", {"failures": 1, "mode": "<mode>"}),
    *_table(f"{G}/scenarios", "<scenario>", "name", "Renamed", {"name": "New"}),
]
_SPARES = [
    case(f"PATCH {S}/", {"systems": 48}),
    *_table(f"{S}/candidates", "<spare_candidate>", "unit_price", "100", {"name": "New"}),
    case(f"POST {S}/candidates/merge/", {"records": [{"name": "New"}]}),
    case(f"POST {S}/candidates/merge/", {"records": [{"id": "<candidate>", "name": "New"}]}, answers=400),
    case(f"POST {S}/candidates/items/", {"items": ["<spare_item>"]}),
    case(
        f"POST {S}/candidates/actions/",
        {"ties": [{"action": "<action>", "candidate": "<candidate>", "expected": None}]},
    ),
    *_table(f"{S}/incidents", "<incident>", "note", "Checked", {"item": "Cable", "cause": "installation"}),
    case(f"POST {S}/human-error/edits/", _edit("<task>", "tasks_per_day", 2)),
    case(f"POST {S}/human-error/edits/", _edit("<task>", "subsystem", "<subsystem>")),
    case(f"PATCH {S}/mission-effect/", {"functions": ["<spare_function>"], "subsystems": ["<spare_item>"]}),
    case(f"POST {S}/mission-effect/edits/", _edit("<subsystem>", "<mission_function>", 0.5)),
    case(f"POST {S}/stages/{{stage}}/edits/", _edit("<candidate>", "reason", "Agreed"), stage="field"),
    case(
        f"PUT {S}/stages/{{stage}}/lines/",
        {"lines": [{"candidate_id": "<draft_candidate>", "quantity": 4}]},
        id="<draft_plan>",
        stage="first",
    ),
    case(f"POST {S}/stages/{{stage}}/fill/", {"fill_from": "first"}, id="<draft_plan>", stage="first"),
    case(f"POST {S}/stages/{{stage}}/decide/", {"version": "<stage_version>", "note": "Agreed"}),
]
_MEETINGS = [
    *_table(f"{M}/attendees", "<attendee>", "present", False, {"user": "<user>"}),
    *_table(
        f"{M}/action-items",
        "<action_item>",
        "topic",
        "<topic>",
        {"text": "Ask", "topic": "<topic>", "assignee": "<user>"},
    ),
    case(f"POST {M}/action-items/edits/", _edit("<action_item>", "assignee", "<user>")),
    case(f"POST {M}/topics/", {"kind": "revision", "subject_id": "<stuck>"}),
    case(f"POST {M}/topics/order/", {"order": ["<only_topic>"]}, id="<empty_meeting>"),
    case(f"DELETE {M}/", id="<empty_meeting>"),
    case(f"POST {M}/close/", {}, id="<empty_meeting>"),
    case(f"POST {M}/topics/{{topic}}/decision/", {"outcome": "approve", "version": "<topic_version>"}),
    case(f"POST {M}/topics/{{topic}}/votes/", {"votes": [{"choice": "for"}]}),
    case(f"POST {M}/topics/{{topic}}/votes/", {"votes": [{"attendee": "<attendee>", "choice": "for"}]}, needs="editor"),
    case(f"DELETE {M}/topics/{{topic}}/decision/", topic="<decided_topic>"),
]
_NEW_PASSWORD = {"new_password1": "another long password", "new_password2": "another long password"}
_PAIRS = {"pair-0": "1", "pair-1": "1", "pair-2": "1"}
_FORMS = [
    case("POST /language/", {"language": "en"}, answers=302),
    *(case(f"POST {at}demo/", slow=True) for at in ("", "/")),
    case("POST /answer/{secret}/", _PAIRS),
    case("POST /setup/", {}, answers=302),
    case("POST /sign-in/", {"username": "newcomer", "password": PASSWORD}, answers=302),
    case("POST /sign-out/", answers=302),
    case("POST /password/", {"account": "newcomer"}, answers=200),
    case("GET /password/{secret}/", secret="<password_secret>"),
    case("POST /password/{secret}/", _NEW_PASSWORD, secret="<password_secret>"),
    # There is no provider here; tests/accounts has one.
    case("GET /sign-in/oidc/", answers=404),
    case("GET /sign-in/oidc/callback/", answers=404),
    case("POST /users/", {"username": "new"}),
    *(case("POST /users/{id}/", {"do": button}) for button in ("deactivate", "promote", "sessions", "link")),
    case("GET /inbox/{id}/", notes_reading=True),
    case(f"POST /{P}/growth/preview/", answers=200),
    case(f"POST /{P}/production/calibration/", answers=200),
    case("POST /", {"name": "New"}),
    case("POST /account/", {"form": "token", "token-name": "Script"}),
    case("GET /join/{secret}/", secret="<invitation_secret>"),
    case(
        "POST /join/{secret}/",
        {"username": "new", "name": "New", "password1": PASSWORD, "password2": PASSWORD},
        secret="<invitation_secret>",
        answers=302,
    ),
    case(f"POST /{P}/settings/", {"name": "Renamed"}, prefilled=True),
    case(f"POST /{P}/team/", {"form": "member", "member-username": "newcomer", "member-role": "viewer"}),
    case(f"POST /{P}/team/", {"form": "invitation", "role": "viewer"}),
    case("POST /members/{id}/", {"role": "owner"}),
    case("POST /members/{id}/", {"remove": "1"}),
    case(f"POST /{P}/webhooks/", {"name": "MES", "url": HOOK}, prefilled=True),
    case("POST /webhooks/{id}/", {"name": "Renamed"}, prefilled=True),
    *(case("POST /webhooks/{id}/press/", {"do": button}) for button in ("ping", "pause", "secret", "delete")),
    case("POST /deliveries/{id}/press/", {"do": "skip"}),
    case(f"POST /{P}/worksheets/", {"name": "New"}, prefilled=True),
    case(f"POST /{W}/settings/", {"name": "Renamed", "ap_table": "<ap_table>"}, prefilled=True),
    case(f"POST /{P}/scales/", {"reset": "1"}, query="scale=5"),
    case(f"POST /{W}/revisions/", {"reviewers": ["<user>"]}, id="<fmeca>"),
    case("POST /revisions/{id}/", {"verdict": "approve"}),
    case("POST /revisions/{id}/", {"verdict": "reject", "comment": "No"}),
    case("POST /revisions/{id}/reassign/", {"review": "<stuck_review>", "reviewer": "<user>"}, id="<stuck>"),
    case(f"POST /{W}/foundation/", {"mark": "yes"}),
    case(f"POST /{P}/worksheets/from-foundation/", {"revision": "<release>", "name": "New"}, crosses=True),
    case(f"POST /{P}/production/settings/", {"credible_level": "0.8"}, prefilled=True),
    case(
        f"POST /{P}/spares/new/",
        {"name": "New", "systems": "4", "annual_hours": "300", "equipment_cost": "1000000"},
        prefilled=True,
    ),
    case(f"POST /{S}/inputs/", {"name": "Renamed"}, prefilled=True),
    case(f"POST /{P}/weights/", {"name": "New"}, prefilled=True),
    case("POST /surveys/{id}/", {"do": "invite", "names": "New", "days": "14"}),
    *(case("POST /surveys/{id}/", {"do": f"{button} <expert>"}) for button in ("renew", "revoke", "remove")),
    case("POST /surveys/{id}/", {"do": "close"}),
    case("POST /surveys/{id}/", {"do": "apply", "choice": "<fmeca>"}, id="<closed_survey>"),
    case("POST /surveys/{id}/settings/", {"name": "Renamed"}, prefilled=True),
    case("POST /surveys/{id}/settings/", {"do": "delete"}),
    case("POST /surveys/{id}/paper/", {"name": "New", **_PAIRS}),
    case("POST /experts/{id}/", {"name": "Renamed"}, prefilled=True),
    case(f"POST /{W}/weights/", {"choice": "<closed_survey>"}, id="<fmeca>"),
    case(f"POST /{W}/weights/", {"do": "remove"}, id="<weighted>"),
]
#: The role is checked first, so only someone who has it learns that the change or the version does not suit.
_UNDOING = f"{P}/requirements {P}/definitions {P}/structure {P}/production/rows {P}/production/lots {W} {M}"
_UNDOING += f" {G}/results {G}/scenarios {S}/candidates {S}/human-error"
_RESTORING = f"{P}/growth-plans {P}/csp-plans {G}/studies {S}/runs"
_UNSUITED = [
    *(case(f"POST {route}/undo/", {"change": 1}, answers=400) for route in _UNDOING.split()),
    *(case(f"POST {route}/restore/", {"change": 1}, answers=400) for route in _RESTORING.split()),
    case(f"POST {P}/meetings/restore/", {"change": 1}, answers=409),
    case(f"POST {S}/stages/{{stage}}/undo/", {"change": 1}, answers=409),
    case(f"POST {S}/stages/{{stage}}/propose/", {"version": "<stage_version>"}, answers=409),
    case("POST csp-runs/{id}/adopt/", {"stage": "first"}, answers=409),
    case("POST merges/{id}/apply/", {"version": 1}, answers=400),
    case(f"POST {S}/differences/", {"keys": ["gone"]}, answers=409),
    *(case(f"POST {route}/waivers/", {"key": "gone", "reason": "Tested"}, answers=409) for route in (P, W)),
    case(
        f"POST {P}/production/calibration/", {"score_coefficients": [1, 1, 1], "score_cuts": [1, 2, 3, 4]}, answers=409
    ),
]
CASES = [*_UNSUITED, *_TEAM, *_STRUCTURE, *_WORKSHEETS, *_PRODUCTION, *_GROWTH, *_SPARES, *_MEETINGS, *_FORMS]
