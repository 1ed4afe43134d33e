# Taken on the simulated rig, for the examples.
version: 1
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
      exposure: 0.049266694
    - file: flat2.tif
      kind: flat
      filter: G
      exposure: 0.048893305
    - file: flat3.tif
      kind: flat
      filter: B
      exposure: 0.047396571
    - file: 1_R_1.tif
      kind: light
      filter: R
      exposure: 0.05316923
    - file: 2_G_1.tif
      kind: light
      filter: G
      exposure: 0.05316923
    - file: 3_B_1.tif
      kind: light
      filter: B
      exposure: 0.05316923
white_plate:
    region: [169, 14, 18, 18]
    spectrum: white.csv
charts:
    - layout: colorchecker24
      reference: checker.csv
