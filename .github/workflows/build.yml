name: Test and build

on: [push, pull_request]

permissions:
  contents: read

env:
  NODE_PATH: ${{ github.workspace }}/build/node_modules

jobs:
  wheels:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Resolve wheels for every platform that docs/install.md claims
        run: |
          python -m pip install uv
          python scripts/check_wheels.py

  lowest-versions:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install Qt's system libraries
        run: scripts/setup
      - name: Test with every dependency at its declared minimum
        run: |
          grep -oP '[\w-]+>=[\d.]+' pyproject.toml | sed 's/>=/==/' >"$RUNNER_TEMP/lowest.txt"
          python -m venv "$RUNNER_TEMP/lowest"
          source "$RUNNER_TEMP/lowest/bin/activate"
          pip install --upgrade pip
          pip install --constraint "$RUNNER_TEMP/lowest.txt" --editable . --group dev
          npm install --no-save --prefix build gltf-validator@2.0.0-dev.3.10
          python -m pytest

  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Check and test, with Qt's system libraries
        if: runner.os == 'Linux'
        run: .ci/run
      - name: Install
        run: |
          python -m pip install --upgrade pip
          python -m pip install . --group dev pyinstaller
      - name: Test
        if: runner.os != 'Linux'
        run: |
          npm install --no-save --prefix build gltf-validator@2.0.0-dev.3.10
          python -m pytest
      - name: Build
        run: python -m PyInstaller packaging/texture-studio.spec
      - name: Fill a hole with the build, which must compile nothing
        env:
          NUMBA_CACHE_DIR: build/new-kernels
        run: |
          samples=texstudio/resources/samples
          dist/texture-studio/texture-studio inpaint $samples/sand.jpg \
            --mask $samples/sand_mask.png -o build/filled.png
          test -z "$(find build -path '*new-kernels*' -name '*.nbc')"
      - name: Pack the build, keeping its links and permissions
        run: tar -czf texture-studio.tar.gz -C dist "${{ runner.os == 'macOS' && 'Texture Studio.app' || 'texture-studio' }}"
      - uses: actions/upload-artifact@v4
        with:
          name: texture-studio-${{ runner.os }}
          path: texture-studio.tar.gz
