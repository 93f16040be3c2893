# PyInstaller's recipe for the one-folder bundle. `packaging/bundle` runs it.
import shutil
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

HERE, WORK = Path(SPECPATH), Path(workpath)
sys.path.insert(0, str(HERE))

import bundle_contents
import bundle_icons
import bundle_kernels
import bundle_notices

from ras_desktop import APP_NAME, __version__
from ras_desktop.licences import BUNDLED_NOTICES
from ras_desktop.shipped import DOCS, RESOURCES

icon = str(bundle_icons.write_icons(WORK))
kernels = bundle_kernels.compile_kernels(WORK / "compiled")
analysis = Analysis(
    [str(HERE / "frozen_main.py")],
    pathex=[str(HERE.parent)],
    binaries=bundle_contents.windows_runtime(),
    datas=[(str(RESOURCES), "ras_desktop/resources"), (str(DOCS), "ras_desktop/docs"), kernels],
    # zoneinfo looks for tzdata by name, and Windows has no time zones of its own to offer it.
    hiddenimports=[*collect_submodules("ras_desktop"), *collect_submodules("solver"), "tzdata"],
    excludes=bundle_contents.EXCLUDED_MODULES,
    hooksconfig={"matplotlib": {"backends": "Agg"}},
    # The kernels' cache is stamped with the solver's source. docx finds its templates through its own folders.
    module_collection_mode={"solver": "pyz+py", "docx": "pyz+py"},
)
binaries, datas = bundle_contents.without_unused(analysis.binaries, analysis.datas)

notices = WORK / BUNDLED_NOTICES.name
notices.write_text(bundle_notices.notices(analysis.pure, binaries), encoding="utf-8")
datas.append((f"ras_desktop/resources/{notices.name}", str(notices), "DATA"))

code = PYZ(analysis.pure)
programs = [
    EXE(code, analysis.scripts, name=name, console=console, icon=icon, exclude_binaries=True, upx=False)
    for name, console in (("ras-desktop", False), ("ras", True))
]
folder = COLLECT(*programs, binaries, datas, name="ras-desktop", upx=False)

beside_programs = [notices]
if sys.platform == "linux":
    beside_programs += [*(HERE / "linux").iterdir(), WORK / "ras-desktop.png"]
for file in beside_programs:
    shutil.copy(file, folder.name)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name=f"{APP_NAME}.app",
        icon=icon,
        version=__version__,
        # PyInstaller would take both from the console program.
        info_plist={"CFBundleExecutable": "ras-desktop", "LSBackgroundOnly": False, "NSHighResolutionCapable": True},
    )
