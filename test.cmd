@echo off
rem Sets up what is missing, then runs the tests. Arguments go to pytest.
setlocal
cd /d "%~dp0"
call packaging\set-up.cmd dev || exit /b 1
.venv\Scripts\python.exe -m tests %*
