version: 1
journeyFiles: [acme-1.journey.ts]
duts:
  reference:
    embedded: {}
