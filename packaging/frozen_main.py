"""Where both programs of the bundle start. They share all their code, and differ in name and console."""

import os
import sys
from pathlib import Path

from ras_desktop.planning.kernels import run_if_asked
from solver.cache_folder import cache_folder

# alns loads matplotlib, which PyInstaller would have index all fonts of the PC again at each start.
os.environ["MPLCONFIGDIR"] = str(cache_folder().parent / "matplotlib")

if run_if_asked(sys.argv[1:]):
    sys.exit()
if Path(sys.executable).stem.lower() == "ras":
    from ras_desktop.cli import main
else:
    from ras_desktop.ui.app import main
sys.exit(main())
