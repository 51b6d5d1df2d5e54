"""The market data feeds of Rule 21.15: depth, top of book and complex, in binary PITCH.

A `publisher` turns one unit's outputs into datagrams, which `files` saves and `udp` sends.
`reading` turns datagrams back into messages.
"""
