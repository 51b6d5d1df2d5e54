"""`python -m strikelog` is the `strikelog` command."""

from strikelog.cli import main

if __name__ == "__main__":
    main()
