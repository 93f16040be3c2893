"""`python -m ras_desktop` opens the window."""

import sys

from ras_desktop.ui.app import main

if __name__ == "__main__":
    sys.exit(main())
