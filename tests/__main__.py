"""`python -m tests` runs all tests on several cores. With arguments it is plain pytest."""

import subprocess
import sys

# Compiled first and side by side, or each test process would compile every kernel for itself.
PREPARE = "from ras_desktop import planning; planning.prepare()"
ON_ALL_CORES = ["--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"]

if not sys.argv[1:]:
    print("Preparing the solver's kernels.", flush=True)
    subprocess.run([sys.executable, "-c", PREPARE], check=True)
sys.exit(subprocess.call([sys.executable, "-m", "pytest", *(sys.argv[1:] or ON_ALL_CORES)]))
