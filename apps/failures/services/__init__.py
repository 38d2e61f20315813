"""All writes to a worksheet but the bulk load. Each public function is one change in the project's log."""
