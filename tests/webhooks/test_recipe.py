import subprocess
import sys

import openpyxl

from apps.accounts.limits import Limits
from apps.accounts.services import create_token
from apps.projects.ledger import current_revision
from tests.config.servers import environment

from .conftest import documented


def test_the_recipe_runs_as_printed(server, team, project, api, tmp_path):
    [script], [bom, faults] = documented("recipe.md", "python"), documented("recipe.md", "csv")
    for name, text in {"sync.py": script, "bom.csv": bom, "faults.csv": faults}.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    here = f"projects/{project.pk}/"
    row = {"item": "Shaft seal", "failure_mode": "Leaks", "effect": 3, "failure_rate": 12, "failure_rate_unit": "fit"}
    assert "ids" in api.post(f"{here}production/rows/", {"records": [row]}).json()
    variables = environment(FAULTSHEET_TOKEN=create_token(team["editor"], "Sync", Limits(project=project.pk))[1])

    def run():
        command = [sys.executable, "sync.py", server, str(project.pk)]
        result = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True, timeout=120)
        assert result.returncode == 0, result.stderr
        return result.stdout.splitlines()

    assert run() == ["Items: 3 added, 0 values changed", "Faults: 2 added, 0 corrected, 0 names match no row"]
    report = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert "Shaft seal" in str([list(sheet.values) for sheet in report])
    assert api.get(f"{here}production/rows/").json()["results"][0]["field_failures"] == 3

    revision = current_revision(project.pk)
    (tmp_path / "bom.csv").write_text(bom.replace("베어링,2", "베어링,4"), encoding="utf-8")
    assert run() == ["Items: 0 added, 1 values changed", "Faults: 0 added, 0 corrected, 0 names match no row"]
    assert current_revision(project.pk) == revision + 1
    items = [(each["name"], each["depth"], each["quantity"]) for each in api.get(f"{here}items/").json()["results"]]
    assert items == [("Pump", 0, 1), ("Shaft seal", 1, 2), ("베어링", 1, 4)]
