"""Alembic migrations of the tables.

Views hold no data, so they are not migrated: an upgrade drops them and creates today's. A change
to a view alone still needs a new, empty revision, so that existing databases take it up.
"""
