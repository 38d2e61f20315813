import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.web.ids import uuid7


class Trees:
    """A project's trees and matrix through the REST API."""

    def __init__(self, api, project):
        self.api, self.base = api, f"projects/{project.pk}"

    def post(self, path, status=200, **body):
        response = self.api.post(f"{self.base}/{path}/", body)
        assert response.status_code == status, response.json()
        return response.json()

    def get(self, path):
        return self.api.get(f"{self.base}/{path}").json()

    def nodes(self, tree="items"):
        return self.get(f"{tree}/")["results"]

    def shape(self, tree="items"):
        return " ".join("." * node["depth"] + node["name"] for node in self.nodes(tree))

    def grow(self, shape, tree="items"):
        """Adds "A .B ..C", and gives the ids in that order."""
        records, above = [], {-1: None}
        for word in shape.split():
            depth = word.count(".")
            above[depth] = str(uuid7())
            records.append({"id": above[depth], "name": word[depth:], "parent": above[depth - 1]})
        self.post(tree, 201, records=records)
        return [record["id"] for record in records]

    def edit(self, pk, status=200, **values):
        return self.post("items/edits", status, edits=[{"id": pk, "field": k, "value": v} for k, v in values.items()])

    def mark(self, *cells):
        return self.post("matrix/marks", cells=[dict(zip(("item", "function", "mark"), c, strict=True)) for c in cells])

    def upload(self, content, kind="items", name="file.csv", accept=True):
        file = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
        started = self.api.post(f"{self.base}/imports/", {"file": file, "kind": kind, "accept": accept}, "multipart")
        return self.api.get(f"jobs/{started.json()['job']}/").json()

    def load(self, *args, **options):
        job = self.upload(*args, **options)
        assert job["state"] == "done", job["error"]
        return job["result"]


@pytest.fixture
def trees(api, project):
    return Trees(api, project)
