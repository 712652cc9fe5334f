name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  tests:
    runs-on: ubuntu-latest
    # The kernel and Chromium come from Debian's packages.
    container: python:3.14-trixie
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          # The Marketplace's update test reads the last release from the history.
          fetch-depth: 0
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run
