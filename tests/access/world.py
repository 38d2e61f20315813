"""Two demo projects, with a record of every kind that a route names, and the people who ask about them."""

from django.apps import apps
from django.test import Client

from apps.accounts.models import User
from apps.demo.services import build_demo
from apps.projects.services import add_member, update_project
from tests.access.asking import cases_for
from tests.access.cases import CASES
from tests.access.ids import UUID
from tests.access.records import name_records, path_to_project, records_of
from tests.access.sending import send
from tests.access.table import ROLES, STRANGERS
from tests.fixtures import PASSWORD

#: In the name of the project that the strangers must not hear of.
MARK = "Kestrel"


class World:
    """`author` made everything in `project`, and also edits `other`, which the outsider owns."""

    def __init__(self, document):
        self.document, self._requests = document, {}
        names = ("author", *STRANGERS, *ROLES, "colleague", "others-colleague", "newcomer")
        self.people = {
            name: User.objects.create_user(name, password=PASSWORD, name=name.title(), is_superuser=name == "admin")
            for name in names
        }
        User.objects.update(language="en")  # or else a first visit would note it
        self.sessions = {"anonymous": None} | {name: _sign_in(user) for name, user in self.people.items()}
        author, outsider = self.people["author"], self.people["outsider"]
        self.project, self.other = build_demo(author), build_demo(outsider)
        update_project(author, self.project, name=f"Project {MARK}")
        for role in ROLES:
            add_member(author, self.project, role, role)
        #: The same names in both, so that an id can be exchanged for its twin.
        self.own = self._name(self.project, "author", "colleague")
        self.foreign = self._name(self.other, "outsider", "others-colleague")
        add_member(outsider, self.other, "author", "editor")
        self._secrets = self.ids_in(self.project) | {MARK}

    def _name(self, project, owner, colleague):
        add_member(self.people[owner], project, colleague, "reviewer")
        names = name_records(project, self.people[owner], self.people[colleague], self.sessions[owner])
        return {name: str(value) for name, value in names.items()}

    def cases(self, method, route):
        return cases_for(method, route, self.document, CASES)

    def request(self, case, template=None):
        key = case.method, template or case.template()
        if key not in self._requests:
            self._requests[key] = case.request(self, template)
        return self._requests[key]

    def secrets_in(self, answer):
        """What an answer gives away of the project, apart from the address that was asked for."""
        text = answer.content.decode("latin-1").replace(answer.path, "")
        return {*UUID.findall(text), *([MARK] if MARK in text else [])} & self._secrets

    def send(self, who, request, **options):
        return send(self.sessions[who], request, **options)

    def ids_in(self, project):
        models = [model for model in apps.get_models() if path_to_project(model)]
        return {str(pk) for model in models for pk in records_of(project, model).values_list("pk", flat=True)}


def _sign_in(user):
    client = Client()
    client.force_login(user)
    return client.cookies["sessionid"].value
