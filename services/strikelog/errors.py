"""The errors that a user can cause or must be told of. Anything else is a bug."""


class StrikelogError(Exception):
    """The base of every error raised on purpose. Its message names the cause."""


class InputError(StrikelogError):
    """Bad usage or bad input, or a place that cannot be read or written. Exit status 2."""


class DamageError(StrikelogError):
    """A journal or a table is damaged, or differs from what it should be. Exit status 1."""
