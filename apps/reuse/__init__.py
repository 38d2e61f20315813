"""Using what was written before: suggestions while typing, search, and foundation worksheets."""
