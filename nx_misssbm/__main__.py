"""``python -m nx_misssbm`` is the command ``nx-misssbm``."""

from ._cli import main

if __name__ == "__main__":
    raise SystemExit(main())
