"""Looking back at a day: replay, verification, scenario files and incident review.

`replay`, `stepping`, `whatif`, `extract` and `roll` match the inputs again. `explain` and `diff`
work from the recorded outputs. Nothing here changes a day's logs.
"""
