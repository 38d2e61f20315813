"""Reports as Word files that are meant to be edited: styles, real tables, and charts with their data inside."""
