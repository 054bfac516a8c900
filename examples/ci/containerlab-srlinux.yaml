# Tests the public SR Linux image under containerlab. Never run: not on GitHub, and not against that image.
# The repository has srlinux.clab.yml at its top, and gnsi-conformance among its npm dependencies.
name: gNSI conformance of SR Linux
on: workflow_dispatch

jobs:
  srlinux:
    runs-on: ubuntu-24.04
    timeout-minutes: 180
    env:
      # Named after the node. This is the image's public default.
      SRL_PASSWORD: NokiaSrl1!
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      - run: curl -fsSL https://get.containerlab.dev -o /tmp/install.sh && bash /tmp/install.sh -v 0.79.0
      - run: sudo containerlab deploy -t srlinux.clab.yml
      - run: npx gnsi-conformance import srlinux.clab.yml > lab.yaml
      - run: npx gnsi-conformance doctor lab.yaml
      # The lab is thrown away, so it can consent to more: see --allow. Add --baseline to fail only on what got worse.
      - run: npx gnsi-conformance run lab.yaml --out reports
      - if: ${{ !cancelled() && hashFiles('reports/summary.md') != '' }}
        run: cat reports/summary.md >> "$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with: { name: conformance, path: reports }
      - if: always()
        run: sudo containerlab destroy -t srlinux.clab.yml --cleanup
