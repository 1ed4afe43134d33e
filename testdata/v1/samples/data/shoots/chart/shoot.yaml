version: 1
taken: 2026-12-20T06:39:04Z
notes: 'Grün: 5 µm'
instruments:
    - tristim Simulated camera, serial SIM-1, version 1.0, Mono14, gain 0 dB
    - THORLABS FW102C/FW212C Filter Wheel version 1.07
    - Konica Minolta CS-2000, 1, 0000000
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
      exposure: 0.055693812
    - file: 2_G_1.tif
      kind: light
      filter: G
      exposure: 0.055693812
    - file: 3_B_1.tif
      kind: light
      filter: B
      exposure: 0.055693812
white_plate:
    region: [135, 11, 14, 14]
    spectrum: white.csv
charts:
    - layout: colorchecker24
      reference: chart1.csv
    - layout: 5x8
      reference: chart2.csv
      corners: [[78.8626959340744, 70.70587958118213], [144.01491226895968, 71.89564647569132], [143.6932370527744, 110.03809355416956], [77.25213882481688, 107.76089254005123]]
