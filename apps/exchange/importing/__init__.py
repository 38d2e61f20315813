"""Takes a file from upload to stored records, for any kind of table."""
