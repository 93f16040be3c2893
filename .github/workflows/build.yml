name: Build

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  # The reference material in ../shared is not in the repository. Its tests skip only where CI is not "true".
  TEST_CI: "false"

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.12", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: CI=$TEST_CI .ci/run
      - run: .venv/bin/python packaging/check_installs.py python
      - if: matrix.python == '3.11'
        run: CI=$TEST_CI .venv/bin/python packaging/check_installs.py --lowest python

  # Qt's wheels lack the licence texts that a bundle must carry, and so do Windows and macOS.
  licence-texts:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/upload-artifact@v4
        with:
          name: licence-texts
          path: /usr/share/common-licenses

  bundle:
    needs: licence-texts
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        os: [windows-2025, macos-15, ubuntu-24.04]
    env:
      LICENCE_TEXTS: ${{ github.workspace }}/build/licence-texts
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: actions/download-artifact@v4
        with:
          name: licence-texts
          path: build/licence-texts

      - if: runner.os != 'Windows'
        run: packaging/bundle
      - name: Pack, keeping links and permissions
        if: runner.os != 'Windows'
        run: |
          if [ "$RUNNER_OS" = macOS ]; then folder="RAS Desktop.app"; else folder=ras-desktop; fi
          tar -C dist -czf "dist/ras-desktop-$RUNNER_OS.tar.gz" "$folder"

      - if: runner.os == 'Windows'
        run: packaging\bundle.cmd
      - name: Build the installer, install it, and check what it installed
        if: runner.os == 'Windows'
        run: |
          $PSNativeCommandUseErrorActionPreference = $true
          choco install innosetup --no-progress
          $version = .venv\Scripts\python -c "import ras_desktop; print(ras_desktop.__version__)"
          & "${env:ProgramFiles(x86)}\Inno Setup 6\ISCC.exe" "/DVersion=$version" packaging\windows\installer.iss
          Start-Process "dist\ras-desktop-$version-setup.exe" "/VERYSILENT /SUPPRESSMSGBOXES" -Wait
          .venv\Scripts\python packaging\check_bundle.py "$env:LOCALAPPDATA\Programs\RAS Desktop"

      - uses: actions/upload-artifact@v4
        with:
          name: ras-desktop-${{ runner.os }}
          path: |
            dist/*.tar.gz
            dist/*-setup.exe

      - name: Tests on this system
        if: runner.os != 'Linux'
        shell: bash
        run: |
          export CI=$TEST_CI
          if [ "$RUNNER_OS" = Windows ]; then ./test.cmd; else ./test; fi
