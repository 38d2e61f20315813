"""What lets one command run everything on one machine: the embedded database, the worker and their supervisor."""


class StartupError(Exception):
    """Something that the person at the terminal can mend. Its text is shown without a traceback."""
