"""The reports that are read from the projectors' tables.

A query first has the runner bring its tables up to date. The runner knows every projector, so the
queries sit above it, apart from the folds and tables that they read.
"""
