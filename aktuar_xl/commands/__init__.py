"""Private. The commands of `aktuar-xl`.

Each module has `add_commands(subparsers)`, and each parser that it adds sets `run`, which takes the parsed options and
returns the exit status. Heavy imports wait inside `run`, so that `--help` answers at once.
"""

import argparse
from typing import TypeAlias

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
