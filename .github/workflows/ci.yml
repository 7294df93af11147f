name: CI

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-22.04, node: 20 }
          - { os: ubuntu-22.04, node: 22 }
          - { os: ubuntu-22.04, node: 24 }
          - { os: ubuntu-22.04-arm, node: 24, ship: true }
          - { os: macos-15, node: 24, ship: true }
          - { os: macos-15-intel, node: 24, ship: true }
          - { os: windows-2025, node: 24, ship: true }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - run: rustup target add wasm32-unknown-unknown
      - run: npm test
      - if: matrix.ship
        uses: actions/upload-artifact@v4
        with:
          name: binary-${{ matrix.os }}
          path: '*.node'
          if-no-files-found: error

  # The runner's own actions do not run in an Alpine container on arm64, so this starts one by hand.
  test-arm64-musl:
    runs-on: ubuntu-22.04-arm
    steps:
      - uses: actions/checkout@v4
      - run: >
          docker run --rm --volume "$PWD:/src" --workdir /src node:24-alpine
          sh -c 'apk add cargo && npm run build && npm ci --ignore-scripts && npm run test:js'
      - uses: actions/upload-artifact@v4
        with:
          name: binary-arm64-musl
          path: '*.node'
          if-no-files-found: error

  lint-and-install:
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: sudo apt-get update && sudo apt-get install --yes musl-tools && rustup target add x86_64-unknown-linux-musl wasm32-unknown-unknown
      - run: npm run test:package
      - run: npm run lint
      - run: cargo clippy --locked --target wasm32-unknown-unknown -- -D warnings
      - run: cargo clippy --locked --all-targets --manifest-path fuzz/Cargo.toml -- -D warnings
      - name: Run the JS suite on Alpine
        run: >
          cp target/package/*.node . &&
          docker run --rm --volume "$PWD:/src" --workdir /src node:24-alpine npm run test:js

  release:
    if: startsWith(github.ref, 'refs/tags/')
    needs: [test, test-arm64-musl, lint-and-install]
    runs-on: ubuntu-22.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - uses: actions/download-artifact@v4
        with:
          pattern: binary-*
          merge-multiple: true
          path: target/binaries
      - run: sudo apt-get update && sudo apt-get install --yes musl-tools && rustup target add x86_64-unknown-linux-musl wasm32-unknown-unknown
      - run: npm run package -- --add target/binaries/*.node
      - run: gh release create "$GITHUB_REF_NAME" taskcluster-lib-scopes-*.tgz --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
