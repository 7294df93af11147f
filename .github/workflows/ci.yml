# Each job runs a script in .ci/ or a documented command. Change those, which can be tried on any machine.
name: CI

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

jobs:
  stage:
    strategy:
      fail-fast: false
      matrix:
        stage: [test, lint, fuzz, valgrind, oldest, package, shipped]
    runs-on: ubuntu-24.04
    # Debian 12 with rustup, which is what .ci/run is written for.
    container:
      image: rust:1.95.0-bookworm
      options: --init --shm-size=1g
    steps:
      - uses: actions/checkout@v7.0.1
        with: { persist-credentials: false }
      - uses: actions/setup-node@v7.0.0
        with: { node-version: 20, package-manager-cache: false }
      - run: .ci/run "$STAGE"
        env:
          STAGE: ${{ matrix.stage }}

  original:
    strategy:
      fail-fast: false
      matrix:
        engine: [native, wasm]
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7.0.1
        with: { persist-credentials: false }
      - uses: actions/checkout@v7.0.1
        with:
          repository: taskcluster/taskcluster-lib-scopes
          ref: v11.0.0
          path: target/original
          persist-credentials: false
      - uses: actions/setup-node@v7.0.0
        with: { node-version: 24, package-manager-cache: false }
      - run: rustup target add wasm32-unknown-unknown
      - run: npm run test:original -- target/original
        env:
          TASKCLUSTER_LIB_SCOPES_ENGINE: ${{ matrix.engine }}

  platform:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-15, macos-15-intel, windows-2025]
        container: ['']
        include:
          # A binary needs the glibc that it was built with, so this builds on Debian 12 and not on the runner.
          - os: ubuntu-24.04-arm
            container: rust:1.95.0-bookworm
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    steps:
      - uses: actions/checkout@v7.0.1
        with: { persist-credentials: false }
      - uses: actions/setup-node@v7.0.0
        with: { node-version: 24, package-manager-cache: false }
      - run: rustup target add wasm32-unknown-unknown
      - run: npm test
      - uses: actions/upload-artifact@v7.0.0
        with:
          name: binary-${{ matrix.os }}
          path: '*.node'
          if-no-files-found: error

  # The runner's own actions do not run in an Alpine container on arm64, so this starts one by hand.
  alpine-arm64:
    runs-on: ubuntu-24.04-arm
    steps:
      - uses: actions/checkout@v7.0.1
        with: { persist-credentials: false }
      - run: docker run --rm --volume "$PWD:/src" node:24-alpine /src/.ci/alpine
      - uses: actions/upload-artifact@v7.0.0
        with:
          name: binary-alpine-arm64
          path: '*.node'
          if-no-files-found: error

  # This runs on every push, so that a tag is not the first to try it.
  tarball:
    needs: [platform, alpine-arm64]
    runs-on: ubuntu-24.04
    container: rust:1.95.0-bookworm
    steps:
      - uses: actions/checkout@v7.0.1
        with: { persist-credentials: false }
      - uses: actions/setup-node@v7.0.0
        with: { node-version: 20, package-manager-cache: false }
      - uses: actions/download-artifact@v8.0.1
        with:
          pattern: binary-*
          merge-multiple: true
          path: target/binaries
      - run: npm run package -- --add target/binaries/*.node
      - uses: actions/upload-artifact@v7.0.0
        with:
          name: shipped-tarball
          path: '*.tgz'
          if-no-files-found: error

  # On Linux the binary is static, so it does for Alpine too.
  command:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-15, macos-15-intel, windows-2025]
        container: ['']
        include:
          - { os: ubuntu-24.04, container: 'rust:1.95.0-bookworm' }
          - { os: ubuntu-24.04-arm, container: 'rust:1.95.0-bookworm' }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    steps:
      - uses: actions/checkout@v7.0.1
        with: { persist-credentials: false }
      - uses: actions/setup-node@v7.0.0
        with: { node-version: 24, package-manager-cache: false }
      - if: matrix.container
        run: apt-get update && apt-get install --yes python3-pip
      - run: npm run package:command
      - uses: actions/upload-artifact@v7.0.0
        with:
          name: shipped-command-${{ matrix.os }}
          path: dist/*
          if-no-files-found: error

  release:
    if: startsWith(github.ref, 'refs/tags/')
    needs: [stage, original, tarball, command]
    runs-on: ubuntu-24.04
    permissions:
      contents: write # To create the release.
    steps:
      - uses: actions/download-artifact@v8.0.1
        with: { pattern: shipped-*, merge-multiple: true }
      - run: gh release create "$GITHUB_REF_NAME" ./* --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
