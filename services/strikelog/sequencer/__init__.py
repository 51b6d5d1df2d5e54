"""Numbers inputs, sends each to its unit, journals it, and journals what the matcher answers.

`run` opens the journal and, with `resuming`, finds where the inputs belong in it. `passes` then
takes them through `routing` to each `unit`. `recorded` compares with a log, for replay too.
"""

from strikelog.sequencer.run import RunResult, run_inputs

__all__ = ["RunResult", "run_inputs"]
