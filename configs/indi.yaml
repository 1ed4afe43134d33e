# A camera and a wheel through INDI, and an i1Pro or ColorMunki through ArgyllCMS.
version: 1

camera:
  driver: indi
  port: localhost:7624      # the server; or run one driver without a server:
  # command: [indi_sx_ccd]
  # device: SX CCD H694     # by default the only camera
  # set: [CCD_GAIN.GAIN=0, CCD_OFFSET.OFFSET=10]  # any PROPERTY.ELEMENT, in this order
  # saturation: 65535       # INDI does not tell where a sensor clips

wheel:
  driver: indi
  command: [indi_optec_wheel]
  set: [DEVICE_PORT.PORT=/dev/ttyUSB0]

filters: [R, G, B]

radiometer:
  driver: spotread          # needs argyll
  # port: i1Pro             # a serial port, or part of a name that spotread lists; by default its only USB instrument
  # command: [/opt/argyll/bin/spotread, -H]  # another place for the program, and any of -H, -N and -p

shoot:
  plate: [620, 60, 80, 80]
