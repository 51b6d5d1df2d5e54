"""Every projector, by name."""

from strikelog.projectors.audit.tables import AUDIT
from strikelog.projectors.book.tables import BOOK
from strikelog.projectors.clearing.tables import CLEARING
from strikelog.projectors.surveillance.tables import SURVEILLANCE

PROJECTORS = {projector.name: projector for projector in (BOOK, AUDIT, CLEARING, SURVEILLANCE)}
