version: 1
journeyFiles: [acme-1.journey.ts, acme-2.journey.ts]
duts:
  reference:
    embedded: {}
