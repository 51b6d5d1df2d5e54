"""Numbers inputs, sends each to its unit, journals it, and journals what the matcher answers.

`run` drives one run, `resuming` finds what of it is journalled already, `routing` picks units, and
`unit` holds one unit's matcher and logs. `recorded` compares with a log, for replay too.
"""

from strikelog.sequencer.run import RunResult, run_inputs

__all__ = ["RunResult", "run_inputs"]
