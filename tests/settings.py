"""The product's settings, with quick passwords and a data folder that is thrown away."""

import atexit
import shutil
import tempfile
from pathlib import Path

from config.settings import *  # noqa: F403

DATA_DIR = Path(tempfile.mkdtemp(prefix="faultsheet-test-"))
atexit.register(shutil.rmtree, DATA_DIR, ignore_errors=True)
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
SETUP_CODE = ""
WEBHOOK_TARGETS = []
EMAIL_HOST = PUBLIC_URL = ""
OIDC = None
# Counting adds a query now and then, which would upset the tests that count queries.
REQUESTS_PER_MINUTE = 0
# Otherwise every test client would begin by reading all the static files' sizes and dates.
WHITENOISE_AUTOREFRESH = True
