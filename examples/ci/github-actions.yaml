# Spreads lab.yaml over three runners that can reach the lab. Never run on GitHub.
# The repository has gnsi-conformance among its npm dependencies.
name: gNSI conformance
on: workflow_dispatch
# A device can take only one run at a time. A second one would stop at the first one's mark.
concurrency: lab

jobs:
  shard:
    runs-on: self-hosted
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3]
    env:
      DUT_PASSWORD: ${{ secrets.DUT_PASSWORD }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      # The merge job gives the verdict. Add --certify there to fail on an incomplete result too.
      - run: npx gnsi-conformance run lab.yaml --shard ${{ matrix.shard }}/${{ strategy.job-total }}
        continue-on-error: true
      - if: always()
        run: npx gnsi-conformance restore lab.yaml --shard ${{ matrix.shard }}/${{ strategy.job-total }}
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          path: reports/report.json

  merge:
    needs: shard
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      - uses: actions/download-artifact@v4
        with: { pattern: shard-*, path: shards }
      - run: npx gnsi-conformance merge shards/*/report.json --out reports
      - if: ${{ !cancelled() }}
        run: cat reports/summary.md >> "$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with: { name: conformance, path: reports }
