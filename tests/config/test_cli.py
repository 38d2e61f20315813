import json
import os

import pytest

from config import cli
from config.runtime import console
from tests.config.servers import FMEA, FMEA_RPN_SUM, refusal, run


@pytest.mark.parametrize("place", range(4))
def test_the_data_folder_may_be_named_anywhere(place):
    words = ["token", "engineer", "--create"]
    arguments = cli.parse([*words[:place], "--data-dir", "내 data", *words[place:]])
    assert (arguments.data_dir, arguments.user, arguments.create) == ("내 data", "engineer", True)


def test_a_management_command_keeps_its_own_options():
    arguments = cli.parse(["manage", "dumpdata", "--data-dir=here", "--database", "default", "--help"])
    assert (arguments.data_dir, arguments.words) == ("here", ["dumpdata", "--database", "default", "--help"])


def test_without_a_command_it_serves_on_loopback():
    assert (cli.parse([]).host, cli.parse([]).port) == ("127.0.0.1", 8000)
    assert cli.parse(["--port", "9000"]).port == 9000


@pytest.mark.parametrize(
    "words", [["--port", "65536"], ["--port", "-1"], ["--port", "x"], ["--host", ""], ["--data-dir", ""], ["srve"]]
)
def test_a_bad_argument_is_named(words, capsys):
    with pytest.raises(SystemExit, match="2"):
        cli.parse(words)
    assert words[0] in capsys.readouterr().err.splitlines()[-1]


def test_a_file_is_no_data_folder(tmp_path):
    (tmp_path / "file").touch()
    assert "is a file" in refusal(run("token", "engineer", "--data-dir", tmp_path / "file"))


@pytest.mark.parametrize(
    ("variables", "language"),
    [
        ({"LANG": "ko_KR.UTF-8"}, "ko"),
        ({"LANG": "ko_KR.eucKR", "LC_ALL": "C"}, "en"),
        ({"LANG": "en_US.UTF-8", "LANGUAGE": "ko:en"}, "ko"),
        ({"LANG": "kok_IN"}, "en"),
    ],
)
def test_the_language_follows_the_locale(monkeypatch, variables, language):
    monkeypatch.setattr(os, "environ", variables)
    assert console.language() == language


@pytest.fixture
def fmea(tmp_path):
    path = tmp_path / "펌프 fmea.csv"
    path.write_text(FMEA, encoding="utf-8")
    return path


def test_check_makes_no_data_folder_and_its_json_survives_cp949(fmea, tmp_path):
    folder = tmp_path / "data"
    result = run("check", fmea, "--json", encoding="cp949", PYTHONIOENCODING="cp949", FAULTSHEET_DATA_DIR=str(folder))
    [worksheet] = json.loads(result.stdout)["worksheets"]
    assert worksheet["summary"]["rpn_sum"] == FMEA_RPN_SUM
    assert [row["failure_mode"] for row in worksheet["rows"]] == ["누수", "Seizure ☃"]
    assert not folder.exists()


@pytest.mark.parametrize(
    ("encoding", "variables"),
    [("cp949", {"PYTHONIOENCODING": "cp949"}), ("utf-8", {"LC_ALL": "C", "PYTHONUTF8": "0"})],
)
def test_check_speaks_korean_on_any_console(fmea, encoding, variables):
    result = run("check", fmea, "--language", "ko", encoding=encoding, **variables)
    assert (result.returncode, result.stderr) == (0, "")
    assert str(FMEA_RPN_SUM) in result.stdout
    assert "심각도" in result.stdout
