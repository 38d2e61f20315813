"""`python -m config` is the `faultsheet` command in a checkout."""

import sys

from config.cli import main

sys.exit(main())
