#!/usr/bin/env python3
"""Writes the two files that docker-compose.yml reads: .env, with new secrets, and settings.env, for your settings."""

import argparse
import os
import re
import secrets
import sys
from pathlib import Path

SECRETS = ("FAULTSHEET_SECRET_KEY", "DATABASE_PASSWORD", "DATABASE_ADMIN_PASSWORD", "REDIS_PASSWORD")
SETTINGS = """\
# Given to the web processes and the workers. docs/operations.md lists the variables.
# FAULTSHEET_TIME_ZONE=Asia/Seoul
# FAULTSHEET_SMTP_HOST=mail.example.com
"""


def variables(name: str) -> dict[str, str]:
    found = {secret: secrets.token_hex(32) for secret in SECRETS}
    if name:
        found.update(
            COMPOSE_PROFILES="https",
            FAULTSHEET_HTTPS="1",
            FAULTSHEET_ALLOWED_HOSTS=name,
            FAULTSHEET_PUBLIC_URL=f"https://{name}",
        )
    return found


def write_new(path: Path, text: str) -> bool:
    try:
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    except FileExistsError:
        return False
    with os.fdopen(descriptor, "w", encoding="ascii", newline="\n") as file:
        file.write(text)
    return True


def host_name(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a host name, such as fmea.example.com")
    return text.lower()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", nargs="?", type=host_name, help="the server's host name; turns HTTPS on")
    name = parser.parse_args().name
    root = Path(__file__).resolve().parents[1]
    write_new(root / "settings.env", SETTINGS)
    if not write_new(root / ".env", "".join(f"{key}={value}\n" for key, value in variables(name).items())):
        sys.exit(f"{root / '.env'} exists, and may hold the passwords of a database. Edit it instead.")
    print(f"Wrote {root / '.env'}")
    if name:
        print(f"Put certificate.pem and key.pem for {name} in {root / 'deploy' / 'tls'}, readable by user 101.")


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        sys.exit(f"Cannot write {error.filename}: {error.strerror}")
