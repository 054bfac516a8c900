# yaml-language-server: $schema=testbed.schema.json
# The reference router, started for the run. "gnsi-conformance serve --list" names its faults and variations.
version: 1
duts:
  reference:
    embedded: { faults: [], variations: [] }
