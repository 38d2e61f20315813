"""The report of a worksheet. `building` makes it from plain values; `live` gets those from the database."""
