"""`strikelog serve`: the table of services, and the process that runs some of them."""
