"""Small value types that every service shares: prices, times and option symbols.

Prices are integers in 1/10,000 dollar and times are nanoseconds in UTC. The matcher imports these
modules, so they know nothing of journals, tables or the other services.
"""
