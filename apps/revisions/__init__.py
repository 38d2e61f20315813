"""Numbered revisions of a worksheet: frozen when submitted, approved by named reviewers, and compared."""
