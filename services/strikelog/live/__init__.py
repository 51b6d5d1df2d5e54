"""The exchange as running services, on files in one process or on Kafka in many.

A `client` posts requests to a unit's queue. The sequencer (`stamping`) turns them into inputs, and
the matcher (`matching`) turns those into outputs. Every service learns where to go on from what is
in the journal, so after any failure it simply starts again.
"""
