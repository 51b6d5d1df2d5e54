"""Every projector, by name."""

from strikelog.projectors.audit.tables import AUDIT
from strikelog.projectors.book.tables import BOOK
from strikelog.projectors.clearing.tables import CLEARING

PROJECTORS = {projector.name: projector for projector in (BOOK, AUDIT, CLEARING)}
