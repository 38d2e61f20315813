"""Settings, routes, the command line and the local runtime. Importing this package loads nothing else."""

__version__ = "0.1.0"
