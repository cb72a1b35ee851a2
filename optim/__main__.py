"""Lets `python -m optim` run the command line."""

from optim.cli import main

if __name__ == "__main__":
    main()
