name: Self-check

on:
  push:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: self-check-${{ github.ref }}
  cancel-in-progress: true

jobs:
  self-check:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
      - name: Install the libraries
        run: |
          python -m pip install numpy scipy matplotlib
          if [ -f requirements.txt ]; then python -m pip install -r requirements.txt; fi
      # Red means that something which you have begun loses marks, or that it could not be checked.
      - name: Check the work on the public cases
        run: python selfcheck.py --github
