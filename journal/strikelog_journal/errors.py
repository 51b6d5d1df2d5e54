"""What can go wrong with a journal."""


class JournalError(Exception):
    """The journal cannot be read or written. The message names the cause."""


class NoJournalError(JournalError):
    """No journal has been started at that place."""


class DamagedError(JournalError):
    """What is stored is not what was written. The message names the place."""


class FencedError(JournalError):
    """Another writer has taken over. What this one had not committed is gone."""
