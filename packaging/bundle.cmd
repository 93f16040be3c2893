@echo off
rem Sets up what is missing, builds the one-folder bundle in dist\, and checks it.
setlocal
cd /d "%~dp0.."
call packaging\set-up.cmd bundle || exit /b 1
.venv\Scripts\python.exe -m PyInstaller --noconfirm --clean --log-level WARN packaging\bundle.spec || exit /b 1
.venv\Scripts\python.exe packaging\check_bundle.py
