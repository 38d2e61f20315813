"""What must hold of the project as a whole."""

from django.core.management import call_command


def test_every_model_change_has_its_migration(db, capsys):
    call_command("makemigrations", check=True, dry_run=True)
    assert "No changes detected" in capsys.readouterr().out
