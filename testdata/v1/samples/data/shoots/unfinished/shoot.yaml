version: 1
incomplete: true
taken: 2026-12-20T06:39:12Z
simulated: true
saturation: 16383
frames:
    - file: dark1.tif
      kind: dark
      exposure: 0.001
    - file: dark2.tif
      kind: dark
      exposure: 1
    - file: flat1.tif
      kind: flat
      filter: R
      exposure: 0.048424353
    - file: flat2.tif
      kind: flat
      filter: G
      exposure: 0.049183227
    - file: flat3.tif
      kind: flat
      filter: B
      exposure: 0.046974757
    - file: 1_R_1.tif
      kind: light
      filter: R
      exposure: 0.055600478
white_plate:
    region: [135, 11, 14, 14]
