"""The FIX doors: the members' gateway, and the router to other exchanges.

`connection` holds a socket to its limits, and `fix.session` keeps its sequence. `desk` turns what
members send into requests and the journal's outputs into reports. The two are stored before either
leaves the process, so a restart repeats nothing and loses nothing.
"""
