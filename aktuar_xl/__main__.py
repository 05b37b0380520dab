"""`python -m aktuar_xl`, the same as `aktuar-xl`."""

from aktuar_xl.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
