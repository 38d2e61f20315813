"""The OpenAPI schema: what is added to every route's own description, and how it is served and compared."""
