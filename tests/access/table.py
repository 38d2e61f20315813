"""Who may use each route. The files in rules/ say so, after the docs; nothing in them is read from the views.

A line is a route, then each of its methods with one of:

anyone                          needs no account
link                            needs no account, but the secret in the address
user                            anyone who is signed in; the answer holds only their own projects
viewer, reviewer, editor, owner that role in the record's project, or a higher one
own                             only the one whose record it is: a comment's author, a revision's named reviewer
admin                           the installation's administrators

Where a record is its author's to change, as a job is, the rule is for someone else's. A page that is nothing but a
form needs the role that sending it does, and so does the preview of a merge.
"""

from pathlib import Path

ROLES = ("viewer", "reviewer", "editor", "owner")
#: The administrator is in no project. The outsider owns another one.
STRANGERS = ("outsider", "admin")
PEOPLE = ("anonymous", *STRANGERS, *ROLES)
ALLOWED = {
    "anyone": PEOPLE,
    "link": PEOPLE,
    "user": PEOPLE[1:],
    **{role: ROLES[at:] for at, role in enumerate(ROLES)},
    "own": ("author",),
    "admin": ("admin",),
}


def _read():
    rules = {}
    for file in sorted((Path(__file__).parent / "rules").glob("*.txt")):
        for line in file.read_text(encoding="utf-8").splitlines():
            if line and not line.startswith("#"):
                route, *words = line.split()
                assert route not in rules, f"{route} has two rules"
                rules[route] = dict(zip(words[::2], words[1::2], strict=True))
    return rules


#: Route, then method, then a key of `ALLOWED`.
RULES = _read()


def operations():
    return [(method, route, rule) for route, methods in RULES.items() for method, rule in methods.items()]


def refusals(who, route, rule):
    """The statuses that turn `who` away. To a stranger a project's records do not exist."""
    if who == "anonymous":
        return {401} if route.startswith("/api/") else {302}
    if rule in ROLES:
        return {404} if who in STRANGERS else {403}
    return {404} if rule == "own" and who in STRANGERS else {403, 404}
