"""Projectors turn a journal's outputs into SQL tables, which can be deleted and rebuilt.

Each one (book, audit, clearing) is a pure fold from outputs to rows, the tables that take those
rows, and queries. The runner stores a projector's position in the same transaction as its rows.
"""
