@echo off
rem Makes .venv ready. It is quick when there is nothing to do. Usage: packaging\set-up.cmd [EXTRA]
setlocal
for %%P in ("python" "py -3.13" "py -3.12" "py -3.11") do (
    %%~P -c "import sys; sys.exit(sys.version_info[:2] not in [(3, 11), (3, 12), (3, 13)])" >nul 2>&1 && (
        set "FOUND=%%~P"
        goto found
    )
)
echo RAS Desktop needs Python 3.11, 3.12 or 3.13. Install one with: winget install Python.Python.3.13 1>&2
exit /b 1

:found
%FOUND% "%~dp0make_venv.py" "%~1"
exit /b %errorlevel%
