"""Backups of a whole installation, and the checks that its records are as they were written. See docs/backup.md.

A backup holds rows alone, as the text of PostgreSQL's COPY. The tables come from the migrations that it names, so it
needs no pg_dump, holds no SQL to run, and moves between major versions of PostgreSQL in both directions.
"""
