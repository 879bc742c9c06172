name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - run: rustup update stable && rustup component add clippy rustfmt
      - uses: Swatinem/rust-cache@v2
      - run: scripts/test.sh
      - run: scripts/lint.sh

  install:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with:
          # cargo cannot install from a shallow clone.
          fetch-depth: 0
      - run: rustup update stable
      - run: scripts/check_install.sh
