# Builds the Python package for each platform, with the site in it, and tries each wheel. It publishes nothing.
name: Wheels

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  site:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - run: cargo xtask site && rm www/dist/antifit.html
      - uses: actions/upload-artifact@v6
        with:
          name: site
          path: www/dist

  wheel:
    needs: site
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, macos-15-intel, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.10"
      - uses: actions/download-artifact@v7
        with:
          name: site
          path: python/antifit/site
      - uses: PyO3/maturin-action@v1
        with:
          args: --locked --profile release --manifest-path python/Cargo.toml --out dist
          manylinux: "2_28"
      - name: Try it
        shell: bash
        run: |
          python -m pip install dist/*.whl
          python -c "import antifit; print(antifit.Study(lambda x: x['a'], parameters={'a': {'min': 0, 'max': 1}}, objectives='max:y').search(budget=20, workers=2))"
          native-run --population 20 --generations 2
      - uses: actions/upload-artifact@v6
        with:
          name: wheel-${{ matrix.os }}
          path: dist

  source:
    needs: site
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v7
        with:
          name: site
          path: python/antifit/site
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --manifest-path python/Cargo.toml --out dist
      - uses: actions/upload-artifact@v6
        with:
          name: source
          path: dist
