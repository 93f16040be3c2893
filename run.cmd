@echo off
rem Sets up what is missing, then opens the window on the sample day, or on the file given.
call "%~dp0packaging\set-up.cmd" || exit /b 1
if "%~1"=="" goto sample
"%~dp0.venv\Scripts\ras-desktop.exe" %*
exit /b %errorlevel%

:sample
"%~dp0.venv\Scripts\ras-desktop.exe" --sample
