"""A matcher's state after some input, so that a restart or a review reads only what came later.

Snapshots are a cache. One that is damaged, or made by other code or from other inputs, is ignored.
"""

from strikelog.snapshots.store import Keeper, Restored, nearest

__all__ = ["Keeper", "Restored", "nearest"]
