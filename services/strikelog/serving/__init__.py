"""`strikelog serve`: the table of services, and the process that runs some of them.

`services` is the table, and `process` runs each chosen service in a supervised thread. The work
itself is in `strikelog.live` and `strikelog.gateway`.
"""
