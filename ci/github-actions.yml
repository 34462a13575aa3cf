# Copy this file to .github/workflows/linfuzz.yml, list your targets in linfuzz.targets, and add
# linfuzz as a submodule at the path below. docs/continuous.md has the rest.
name: linfuzz

on:
  pull_request:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

env:
  LINFUZZ_SOURCE: third_party/linfuzz
  FUZZ_TIME: ${{ github.event_name == 'pull_request' && '2m' || '2h' }}

jobs:
  fuzz:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    container:
      image: debian:12
      # ThreadSanitizer may have to turn address randomisation off, which the default profile bars.
      options: --security-opt seccomp=unconfined
    steps:
      - name: Install what the checkout needs
        run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git make

      - uses: actions/checkout@v4
        with:
          submodules: true

      - name: Build linfuzz
        run: make -C "$LINFUZZ_SOURCE" -j"$(nproc)"

      # A cache never changes, so each run saves a new one and the next restores the latest.
      - uses: actions/cache/restore@v4
        with:
          path: linfuzz-corpus
          key: linfuzz-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: linfuzz-

      - name: Fuzz
        run: |
          "$LINFUZZ_SOURCE/build/linfuzz" continuous --time "$FUZZ_TIME" --jobs "$(nproc)"

      - name: Show the summary
        if: always() && hashFiles('linfuzz-out/summary.md') != ''
        run: cat linfuzz-out/summary.md >> "$GITHUB_STEP_SUMMARY"

      # After a finding too: the corpus keeps it, so that the next run checks the fix.
      - uses: actions/cache/save@v4
        if: always() && hashFiles('linfuzz-corpus/**') != ''
        with:
          path: linfuzz-corpus
          key: linfuzz-${{ github.run_id }}-${{ github.run_attempt }}

      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: linfuzz-out-${{ github.run_attempt }}
          path: linfuzz-out
          include-hidden-files: true
