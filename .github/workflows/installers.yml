name: Installers

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # The oldest Linux at hand, since a bundle needs a C library as new as the one that it was built on.
        os: [ubuntu-22.04, windows-2022, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"

      - if: runner.os == 'Linux'
        run: .ci/system_packages
      - run: python packaging/build.py

      - name: Install, use and remove the .deb
        if: runner.os == 'Linux'
        run: sudo packaging/check_deb.sh dist/*.deb
      - name: Install, test and remove the Windows application
        if: runner.os == 'Windows'
        run: |
          $folder = "$env:RUNNER_TEMP\installed"
          Start-Process -Wait (Get-Item dist\*-setup.exe).FullName "/VERYSILENT /CURRENTUSER /DIR=$folder"
          & "$folder\hrvstudio.exe" --self-test
          if ($LASTEXITCODE) { exit 1 }
          if ((Start-Process -Wait -PassThru "$folder\hrvstudio-window.exe" "--self-test").ExitCode) { exit 1 }
          Start-Process -Wait "$folder\unins000.exe" "/VERYSILENT"
          if (Test-Path "$folder\hrvstudio.exe") { exit 1 }
      - name: Test the application on the disk image
        if: runner.os == 'macOS'
        run: |
          hdiutil attach -mountpoint "$RUNNER_TEMP/volume" dist/*.dmg
          codesign --verify --deep "$RUNNER_TEMP/volume/HRV Studio.app"
          "$RUNNER_TEMP/volume/HRV Studio.app/Contents/MacOS/hrvstudio" --self-test

      - uses: actions/upload-artifact@v4
        with:
          name: hrvstudio-${{ runner.os }}
          path: |
            dist/*.deb
            dist/*.tar.xz
            dist/*.exe
            dist/*.zip
            dist/*.dmg
          if-no-files-found: error
