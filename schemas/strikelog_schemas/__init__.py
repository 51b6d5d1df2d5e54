"""The events as typed classes, with their Avro codec.

`enums`, `groups`, `inputs`, `outputs` and the self-contained .avsc files beside them are generated
from the contract in the parent folder. `wire` is Avro's binary encoding, `records` has the base
classes and the batch encoder, and `catalog` lists the fields for code that spells events.
"""
