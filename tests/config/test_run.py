"""run.py, in a stand-in checkout whose command prints its arguments and whose pip only keeps count."""

import runpy
import shutil
import subprocess
import sys

import pytest

from tests.config.servers import ROOT, refusal, run

# The stand-in for pip is found through PYTHONPATH, and fails when the list says so.
PIP = """
import pathlib, sys
if "install" in sys.argv:
    print("pip ran")
    sys.exit("fail" in pathlib.Path(sys.argv[-1]).read_text())
"""


@pytest.fixture
def checkout(tmp_path):
    root = tmp_path / "내 checkout"
    root.mkdir()
    shutil.copy(ROOT / "run.py", root)
    (root / "config.py").write_text("import sys; print(*sys.argv[1:]); sys.exit(7)")
    (root / "pip.py").write_text(PIP)
    (root / "requirements.txt").write_text("one")
    return root


def start(checkout):
    return run("token", "a b", command=[sys.executable, str(checkout / "run.py")], PYTHONPATH=str(checkout))


def installs(checkout):
    result = start(checkout)
    assert (result.returncode, result.stdout) == (7, "token a b\n"), result.stderr
    return "pip ran" in result.stderr


def test_it_installs_only_when_the_list_has_changed(checkout):
    assert installs(checkout)
    assert not installs(checkout)
    (checkout / ".venv" / "kept").touch()
    (checkout / "requirements.txt").write_text("two")
    assert installs(checkout)
    assert (checkout / ".venv" / "kept").exists()


def test_a_failed_installation_is_tried_again(checkout):
    (checkout / "requirements.txt").write_text("fail")
    for _ in range(2):
        result = start(checkout)
        assert result.returncode == 1
        assert "installation failed" in result.stderr


def test_a_half_made_environment_is_made_again(checkout):
    (checkout / ".venv" / "bin").mkdir(parents=True)
    assert installs(checkout)
    (checkout / ".venv" / "half-written").touch()
    (checkout / ".venv" / "faultsheet-unfinished").touch()
    assert installs(checkout)
    assert not (checkout / ".venv" / "half-written").exists()


@pytest.mark.parametrize("minor", [10, 14])
def test_an_unsupported_python_gets_one_line(checkout, minor):
    script = f"import runpy, sys; sys.version_info = (3, {minor}, 0); runpy.run_path(sys.argv[1], run_name='__main__')"
    assert "needs Python 3.11" in refusal(run(checkout / "run.py", command=[sys.executable, "-c", script]))
    assert not (checkout / ".venv").exists()


def test_without_any_pip_it_names_the_package_to_install(checkout, monkeypatch):
    monkeypatch.setattr(subprocess, "run", lambda command, **options: subprocess.CompletedProcess(command, 1))
    with pytest.raises(SystemExit, match=r"apt install python3\.\d+-venv"):
        runpy.run_path(str(checkout / "run.py"))["pip"]()
