"""A small plan whose selections can be worked out by hand. Its caps are 30, 20 and 10 million won."""

from apps.csp.services.candidates import add_candidates
from apps.csp.services.stages import set_list
from apps.web.ids import uuid7

#: (unit price in millions, Cr, listed quantity)
ITEMS = {
    "Pump": (6, 900, 2),
    "Radar": (9, 800, 1),
    "Valve": (1, 700, 5),
    "Motor": (2, 600, 2),
    "Lamp": (4, 500, 1),
}


class Staged:
    def __init__(self, api, user, plan):
        self.api, self.plan, self.base = api, plan, f"csp-plans/{plan.pk}/"
        self.ids = {name: uuid7() for name in ITEMS}
        records = [
            {"id": self.ids[name], "name": name, "unit_price": price * 10**6, "criticality": cr, "failure_rate": 50}
            for name, (price, cr, _count) in ITEMS.items()
        ]
        add_candidates(user, plan, records)
        set_list(user, plan, "first", {self.ids[name]: item[2] for name, item in ITEMS.items()}, "By hand")

    def stage(self, key):
        return self.api.get(f"{self.base}stages/{key}/").json()

    def lines(self, key, *fields):
        found = self.api.get(f"{self.base}stages/{key}/lines/").json()["results"]
        return [tuple(each[name] for name in ("name", *fields)) for each in found]

    def post(self, key, path, api=None, **body):
        return (api or self.api).post(f"{self.base}stages/{key}/{path}/", body, format="json")

    def edit(self, key, name, **values):
        edits = [{"id": str(self.ids[name]), "field": field, "value": value} for field, value in values.items()]
        return self.post(key, "edits", edits=edits)

    def step(self, key, path, api=None, note=""):
        return self.post(key, path, api, version=self.stage(key)["version"], note=note)

    def decide(self, key, note="Agreed"):
        assert self.step(key, "propose", note=note).status_code == 200
        assert self.step(key, "decide", note=note).status_code == 200
