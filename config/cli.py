"""The `faultsheet` command. Each subcommand imports what it needs, so that `check` and `--help` start quickly."""

import argparse
import os
import sys
import time
from contextlib import suppress
from pathlib import Path

from config import __version__
from config.runtime import StartupError, console, signals

#: Management commands that must see the database as it is.
_WITHOUT_MIGRATING = {"migrate", "makemigrations", "showmigrations", "sqlmigrate", "squashmigrations", "dbshell"}
_INTERRUPTED = 130


def main(argv: list[str] | None = None) -> int:
    console.accept_any_text()
    arguments = parse(sys.argv[1:] if argv is None else argv)
    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    if arguments.data_dir:
        os.environ["FAULTSHEET_DATA_DIR"] = arguments.data_dir
    signals.on_stop(signals.interrupt)
    try:
        status = arguments.run(arguments)
        sys.stdout.flush()
    except StartupError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:  # As under `| head`. Python flushes once more on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status


def parse(argv: list[str]) -> argparse.Namespace:
    shared = argparse.ArgumentParser(prog="faultsheet", add_help=False, allow_abbrev=False)
    shared.add_argument("--data-dir", type=_filled, metavar="D", help="the folder that holds the data")
    # --data-dir is taken out first, so that it may stand anywhere, even among a management command's arguments.
    common, words = shared.parse_known_args(argv)
    if words[:1] == ["manage"]:
        return argparse.Namespace(run=_manage, words=words[1:], data_dir=common.data_dir)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    arguments = _parser(shared).parse_args(words)
    arguments.data_dir = common.data_dir
    return arguments


def _parser(shared: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="faultsheet", description="Write a DFMEA together, live.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"faultsheet {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, summary: str, *parents: argparse.ArgumentParser) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, parents=parents, allow_abbrev=False)

    serve = command("serve", "Run the database, a worker and the web server (the default).", shared)
    serve.add_argument("--host", type=_host, default="127.0.0.1", metavar="H", help="0.0.0.0 lets colleagues in")
    serve.add_argument("--port", type=_port, default=8000, metavar="P", help="default 8000; 0 picks a free one")
    serve.add_argument("--no-worker", action="store_true", help="leave the jobs to `faultsheet worker`")
    serve.set_defaults(run=_serve)

    health = command("health", "Exit with 0 if the server, or the worker, can do its work.", shared)
    health.add_argument("--host", type=_host, default="127.0.0.1", metavar="H", help="default 127.0.0.1")
    health.add_argument("--port", type=_port, default=8000, metavar="P", help="default 8000")
    health.add_argument("--worker", action="store_true", help="ask the data folder's worker instead of a server")
    health.set_defaults(run=_health)

    check = command("check", "Read an FMEA file and print its ratings and findings. Needs no database.")
    check.add_argument("file", type=Path, metavar="FILE", help="an xlsx, xls, ods or csv file")
    check.add_argument("--json", action="store_true", help="print JSON")
    check.add_argument("--language", choices=["en", "ko"], help="default: the language of this system")
    check.set_defaults(run=_check)

    token = command("token", "Print a new API token for a user.", shared)
    token.add_argument("user", type=_filled, metavar="USER")
    token.add_argument("--create", action="store_true", help="create the user if there is none of that name")
    token.add_argument("--name", type=_filled, default="faultsheet token", help="what will use it")
    token.add_argument("--read-only", action="store_true", help="let it read, calculate and export only")
    token.add_argument("--project", type=_filled, metavar="P", help="limit it to the project of this name or id")
    token.add_argument("--days", type=_days, metavar="N", help="let it expire after N days")
    token.set_defaults(run=_token)

    backup = command("backup", "Write all data to one file, while people work if need be.", shared)
    backup.add_argument("file", type=_path, metavar="FILE", help="a new file, or a folder to get a dated one")
    backup.add_argument("--replace", action="store_true", help="replace FILE once the new backup is whole")
    backup.set_defaults(run=_backup)

    restore = command("restore", "Fill an empty installation from a backup.", shared)
    restore.add_argument("file", type=_path, metavar="FILE")
    restore.add_argument("--check", action="store_true", help="only check that the file is whole")
    restore.add_argument("--no-upgrade", action="store_true", help="leave the data fit for the release that stored it")
    restore.set_defaults(run=_restore)

    verify = command("verify", "Check the change logs and files, and name the first entry tampered with.", shared)
    verify.add_argument("--project", type=_filled, metavar="P", help="only the project of this name or id")
    verify.add_argument("--against", type=_path, metavar="FILE", help="also compare the logs with an earlier backup")
    verify.add_argument("--json", action="store_true", help="print JSON")
    verify.set_defaults(run=_verify)

    command("worker", "Run a worker for background jobs by itself.", shared).set_defaults(run=_worker)
    command("manage", "Run a Django management command.", shared)
    return parser


def _filled(text: str) -> str:
    if not text.strip():
        raise argparse.ArgumentTypeError("must not be empty")
    return text


def _path(text: str) -> Path:
    return Path(_filled(text))


def _host(text: str) -> str:
    return _filled(text.strip("[] "))


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 to 65535")
    return int(text)


def _days(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 3650:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 1 to 3650")
    return int(text)


def _serve(arguments: argparse.Namespace) -> int:
    signals.on_stop(signals.interrupt_once)
    with suppress(KeyboardInterrupt):
        from config.runtime.server import serve

        serve(arguments.host, arguments.port, worker=not arguments.no_worker)
    return 0


def _health(arguments: argparse.Namespace) -> int:
    from config import paths
    from config.runtime import health

    if arguments.worker:
        health.check_worker(paths.data_dir())
    else:
        health.check_server(arguments.host, arguments.port, os.environ.get("FAULTSHEET_ALLOWED_HOSTS", ""))
    print("ok")
    return 0


def _check(arguments: argparse.Namespace) -> int:
    import django
    from django.utils import translation

    os.environ.pop("DATABASE_URL", None)
    django.setup()
    from apps.exchange import check

    if arguments.json:
        console.keep_json_exact()
    with translation.override(arguments.language or console.language()):
        return check.run(arguments.file, as_json=arguments.json)


def _token(arguments: argparse.Namespace) -> int:
    from django.core.exceptions import ValidationError

    from config.runtime import startup

    with startup.django_ready(startup.data_folder()):
        from apps.accounts.services import token_for_username

        options = {name: getattr(arguments, name) for name in ("create", "name", "read_only", "project", "days")}
        try:
            print(token_for_username(arguments.user, **options))
        except ValidationError as error:
            raise StartupError(" ".join(error.messages)) from error
    return 0


def _backup(arguments: argparse.Namespace) -> int:
    from config.backup import commands

    return commands.backup(arguments.file, replace=arguments.replace)


def _restore(arguments: argparse.Namespace) -> int:
    from config.backup import commands

    return commands.restore(arguments.file, upgrade=not arguments.no_upgrade, check_only=arguments.check)


def _verify(arguments: argparse.Namespace) -> int:
    from config.backup import commands

    return commands.verify(arguments.project, arguments.against, as_json=arguments.json)


def _worker(arguments: argparse.Namespace) -> int:
    from config.runtime import startup, supervisor

    signals.on_stop(signals.interrupt_once)
    startup.check_redis()
    folder = startup.data_folder()
    with suppress(KeyboardInterrupt), startup.django_ready(folder), supervisor.supervised(folder):
        print("The worker is running. Press Ctrl-C to stop.", flush=True)
        while True:
            time.sleep(60)
    return 0


def _manage(arguments: argparse.Namespace) -> int:
    from django.core.management import execute_from_command_line

    from config.runtime import startup

    words = arguments.words
    migrate = bool(words) and words[0] not in _WITHOUT_MIGRATING
    by_hand = words[:1] == ["migrate"] and not {"--plan", "--check", "--help", "-h"} & set(words)
    with startup.django_ready(startup.data_folder(), migrate=migrate, back_up=by_hand):
        import config.celery  # noqa: F401 (a command may queue a job)

        execute_from_command_line(["faultsheet manage", *words])
    return 0
