"""Published test data, and a client for one plan's results."""

from apps.growth.services.plans import create_plan

#: ReliaWiki, quoting MIL-HDBK-189A: a test that ran to 300 h.
TIMED = [2.6, 16.5, 16.5, 17, 21.4, 29.1, 33.3, 56.5, 63.1, 70.6, 73, 77.7, 93.9, 95.5, 98.1, 101.1, 132, 142.2]
TIMED += [147.7, 149, 167.2, 190.7, 193, 198.7, 251.9, 282.5, 286.1]
#: ReliaWiki: a test that ended at its last failure.
FAILED = [2.7, 10.3, 12.5, 30.6, 57, 61.3, 80, 109.5, 125, 128.6, 143.8, 167.9, 229.2, 296.7, 320.6, 328.2, 366.2]
FAILED += [396.7, 421.1, 438.2, 501.2, 620]
#: ReliaWiki's example of the discrete model.
TRIALS, FAILURES = [14, 19, 15, 20], [5, 3, 4, 4]


class Tracked:
    def __init__(self, api, user, project, model="discrete", **values):
        usual = {"initial": 0.64, "goal": 0.8, "trials": 100}
        if model == "continuous":
            usual = {"initial": 8, "goal": 16, "duration": 600}
        self.plan = create_plan(user, project, name="Plan", model=model, **usual | values)
        self.api, self.base = api, f"growth-plans/{self.plan.pk}/"

    def post(self, path, status=200, **body):
        response = self.api.post(f"{self.base}results/{path}", body)
        assert response.status_code == status, response.content
        return response.json()

    def add(self, *records, status=201):
        return self.post("", status, records=records)

    def edit(self, pk, status=200, **values):
        return self.post("edits/", status, edits=[{"id": pk, "field": key, "value": values[key]} for key in values])

    def rows(self, *fields):
        found = self.api.get(f"{self.base}results/").json()["results"]
        return [tuple(each[name] for name in fields) for each in found] if fields else found

    def tracking(self):
        return self.api.get(f"{self.base}tracking/").json()
