"""`python -m lekin_py` is the command `lekin-py`."""

from lekin_py.cli.main import main

if __name__ == "__main__":
    main()
