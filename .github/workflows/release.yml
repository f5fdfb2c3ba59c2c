name: Release

# A tag such as v0.2.0 drafts a release with the command, the wheels and the crates. Nothing goes to a registry.
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: macos-15, target: aarch64-apple-darwin }
          - { os: macos-15-intel, target: x86_64-apple-darwin }
          - { os: windows-2025, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install Rust
        run: |
          rustup toolchain install 1.95 --profile minimal
          rustup default 1.95
      - name: Build the command, and hold each back end to the interpreter
        run: |
          cargo build --release --locked --bin tetra
          target/release/tetra compare examples/showcase.glsl --size 64x36
          target/release/tetra compare examples/hanoi.tetra
          mkdir dist "tetra-$TARGET"
          binary=target/release/tetra
          if [[ $TARGET == *windows* ]]; then binary+=.exe; fi
          cp "$binary" README.md LICENSE "tetra-$TARGET"
          tar -czf "dist/tetra-$TARGET.tar.gz" "tetra-$TARGET"
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          rust-toolchain: "1.95"
          manylinux: "2_28"
          args: --release --out dist --target-dir target/wheel
      - name: Test the wheel
        run: |
          python -m pip install dist/*.whl pillow pytest
          tetra --version
          # Tests that need ffmpeg are then left out, where otherwise they would fail.
          env -u CI pytest python/tests
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist

  source:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: |
          rustup toolchain install 1.95 --profile minimal
          rustup default 1.95
          cargo package --locked
          pipx run maturin sdist --out dist
          cp target/package/*.crate dist
      - uses: actions/upload-artifact@v4
        with:
          name: source
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: [build, source]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --verify-tag --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
