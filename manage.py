#!/usr/bin/env python3
"""Django's management commands, on the same database as `faultsheet serve`."""

import sys

from config.cli import main

if __name__ == "__main__":
    sys.exit(main(["manage", *sys.argv[1:]]))
