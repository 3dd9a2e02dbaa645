"""`python -m hstui`."""

from hstui.cli import run

if __name__ == "__main__":
    run()
