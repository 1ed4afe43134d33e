version: 1
saturation: 16383
frames:
    - file: 1.tif
      kind: light
      filter: "1"
    - file: 2.tif
      kind: light
      filter: "2"
    - file: 3.tif
      kind: light
      filter: "3"
    - file: 4.tif
      kind: light
      filter: "4"
illuminant: D65
charts:
    - layout: colorchecker24
