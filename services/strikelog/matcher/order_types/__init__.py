"""The special order types and instructions of Rule 21.1, one to a file. None calls another."""
