"""One module for each revision. Add its id to `upgrade.REVISIONS`."""
