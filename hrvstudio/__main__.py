"""`python -m hrvstudio` is the `hrvstudio` command."""

import sys

from hrvstudio.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
