"""FIX 4.2 in the options dialect: the wire, the session layer, and messages to inputs and back.

Nothing here touches a socket, and no decision about an order is made here.
"""
