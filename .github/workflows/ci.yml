name: CI

on:
  push:
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        python-version: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python-version }}
      # Its tests release every template, and mark the starter and the reference in each.
      - run: .ci/run

  # No kernel confines a worker on these, so each one starts a Python and the whole suite is too slow.
  other-systems:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: windows-latest, programs: .venv/Scripts }
          - { system: macos-latest, programs: .venv/bin }
    defaults:
      run:
        shell: bash
    env:
      BIN: ${{ matrix.programs }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      # As users do. On Windows, its python.exe is a launcher that stands between grader and worker.
      - name: Install in a virtual environment
        run: |
          python -m venv .venv
          "$BIN/python" -m pip install --editable ".[dev]"
      - name: Mark the example
        run: |
          "$BIN/femgrade" grade detools examples/detools/cohort --out out/example
      - name: Check the reference with the students' kit
        run: |
          "$BIN/femgrade" release detools --out out/kit
          "$BIN/python" out/kit/selfcheck.py reference/detools/DEtools.py
      - name: Run the tests that need no Linux
        run: |
          "$BIN/python" -m pytest @tests/portable.txt
