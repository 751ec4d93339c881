name: stdform

on: [push, pull_request]

permissions:
  contents: read

env:
  ISABELLE: Isabelle2024

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 21
      - name: Install Isabelle
        run: |
          curl --fail --location --silent --show-error --retry 3 --output "$RUNNER_TEMP/isabelle.tar.gz" \
            "https://isabelle.in.tum.de/website-$ISABELLE/dist/$ISABELLE"_linux.tar.gz
          tar -xzf "$RUNNER_TEMP/isabelle.tar.gz" -C "$RUNNER_TEMP"
          echo "$RUNNER_TEMP/$ISABELLE/bin" >> "$GITHUB_PATH"
      - run: npm ci
      - run: node bin/stdform.js generate --check
      - run: node bin/stdform.js check --require tlc,isabelle --report report.json --html report.html
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: stdform-report
          path: report.*
