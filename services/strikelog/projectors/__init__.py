"""Projectors turn a journal's outputs into SQL tables, which can be deleted and rebuilt.

Each one (book, audit, clearing, surveillance) is a pure fold from outputs to rows, and the tables
that take those rows. The runner stores a projector's position in the same transaction as its rows,
and `queries` reads them. `feeds` turns the same outputs into market data.
"""
