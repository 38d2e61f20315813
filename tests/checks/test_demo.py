from apps.checks.services import findings
from apps.demo.services import build_demo


def test_the_demos_pump_has_a_net_findings_and_a_waiver(team, api):
    pump = build_demo(team["editor"]).worksheets.get(name="Cooling pump DFMEA (illustrative)")
    assert {mode["layer"] for mode in api.get(f"worksheets/{pump.pk}/net/").json()["modes"]} == {0, 1, 2}
    assert [(each.rule, each.failure_mode, each.state) for each in findings(pump, waived=True)] == [
        ("action_missing", "Winding overheats", "open"),
        ("carried_severity", "Leaks along the shaft", "open"),
        ("carried_severity", "Cracks", "open"),
        ("carried_severity", "Runs rough or seizes", "waived"),
    ]
