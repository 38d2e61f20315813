"""The table of rules covers the URL map, no more and no less."""

from apps.exchange.kinds import import_kinds, kind_of
from tests.access.cases import CASES, TARGETS
from tests.access.table import ALLOWED, RULES, operations
from tests.access.urlmap import plain, views

METHODS = ("get", "post", "put", "patch", "delete")


def test_every_route_has_a_rule_and_every_rule_a_route():
    assert {plain(route) for route, _view in views()} == set(RULES), "Add it to tests/access/rules/"
    assert {rule for _method, _route, rule in operations()} <= set(ALLOWED)


def test_every_method_of_a_rest_route_has_a_rule():
    for route, view in views():
        if route.startswith("api/"):
            kind = view.view_class
            served = {name.upper() for name in METHODS if hasattr(kind, name) and name in kind.http_method_names}
            assert served == set(RULES[plain(route)]), route


def test_no_page_is_excused_from_the_csrf_check():
    """REST framework excuses its views from the middleware, and checks a session's requests itself."""
    assert not [route for route, view in views() if getattr(view, "csrf_exempt", 0) and not route.startswith("api/")]


def test_every_written_request_is_for_a_rule():
    assert not [each for each in CASES if each.method not in RULES.get(each.route, {})]


def test_every_kind_of_import_that_takes_a_target_is_tried_with_one():
    assert {kind for kind in import_kinds if kind_of(kind).check_target} == set(TARGETS)
