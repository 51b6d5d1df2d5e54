"""Looking back at a day: replaying it, verifying its journal, and checking scenario files."""
