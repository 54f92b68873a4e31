# Builds the program for each system when a version is tagged, and attaches the files to a draft release.
name: Release

on:
  push:
    tags: ["v*"]

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup override set 1.95
      - run: cargo build --release --locked
      - name: Identify one file
        run: target/release/stocktake scan assets/icon.png | grep image/png
      - name: Pack
        run: |
          name=stocktake-$GITHUB_REF_NAME-$RUNNER_OS-$RUNNER_ARCH
          mkdir "$name" dist
          cp -r README.md LICENSE assets/fonts/OFL.txt docs "$name"
          if [ "$RUNNER_OS" = Windows ]; then
            cp target/release/stocktake.exe "$name" && 7z a "dist/$name.zip" "$name"
          else
            cp target/release/stocktake "$name" && tar czf "dist/$name.tar.gz" "$name"
          fi
      - if: runner.os == 'Linux'
        run: packaging/deb && mv target/*.deb dist
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: dist

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --draft --repo "$GITHUB_REPOSITORY" stocktake*
        env:
          GH_TOKEN: ${{ github.token }}
