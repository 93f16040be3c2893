import sys

from ras_desktop.cli import main

sys.exit(main())
