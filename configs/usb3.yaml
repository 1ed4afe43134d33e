# Settings for tristim: a USB3 Vision camera, a Thorlabs wheel and a Konica Minolta radiometer.
# Commented keys show their default or an example. Any key can be set by a variable instead:
# wheel.port is TRISTIM_WHEEL_PORT. Times may be written 0.008, 8ms or 1/125.
# After a change, run: tristim devices check
version: 1

# Where shoots, calibrations and images are kept. Relative paths start at this file.
# data: ~/tristim-data

camera:
  driver: u3v               # u3v, gphoto, indi or command; tristim init --camera NAME explains the last two
  # serial: "12345678"      # u3v: which camera, if there are several
  # pixel_format: Mono12p   # u3v: the deepest by default
  # gain: 0                 # u3v: dB
  # black_level: 2          # u3v: in the camera's own unit; keep darks above 0
  # port: "usb:001,004"     # gphoto: which camera, if there are several
  # model: Nikon DSC D800   # gphoto
  # aperture: f/8           # gphoto
  # iso: "100"              # gphoto
  # nominal_shutter: false  # gphoto: true if 1/60 is 1/60 s, and not 1/64 s
  # saturation: 15360       # gphoto: the count at which the sensor clips, if its files do not say
  # set: [AdcBitDepth=Bit10]  # u3v: any GenICam features, set in this order after the usual set-up
  # skip: [Sharpness]       # u3v: features to leave alone

wheel:
  driver: fw102c            # fw102c, lambda, ifw, generic, manual, indi or command
  port: /dev/ttyUSB0        # names under /dev/serial/by-id survive replugging
  # baud: 115200            # the driver's usual rate by default
  # slots: 6
  # settle: 200ms           # the wait after a move
  # timeout: 20s            # the longest that a move may take
  # speed: 1                # fw102c: 0 or 1 (fast); lambda: 0 (fast) to 7

# The filters in the order of their slots, or each as {name: R, slot: 4}. Images have the geometry of the first.
filters: [R, G, B]

radiometer:
  driver: cs2000            # cs1000, cs2000, pr655 (also the PR-670), jeti, spotread, file, command or none
  port: /dev/ttyACM0        # for the file driver, the file that other software saves
  # baud: 115200
  # timeout: 10min          # the longest that a measurement may take
  # sync: 100Hz             # none, auto, external, or the light's frequency; left as it is by default

shoot:
  # plate: [620, 60, 80, 80]  # where the white plate lies: x, y, width, height
  # plate_reflectance: 0.99 # if it is not a perfect white: a number, or a spectrum's file
  # illuminant: D65         # the light, if there is no radiometer
  average: 1                # frames at each exposure
  # correction_average: 8   # frames in each dark and flat
  # brackets: true          # add exposures for highlights and deep shadows
  # first_exposure: 20ms    # where the search for an exposure starts
  # max_exposure: 2s
  # dark_exposure: 1s       # the longer dark; at least half of max_exposure
  # darks: reuse            # reuse, new or none
  # flats: reuse            # take new ones after changing lens, aperture or focus
  # allow_alike: false      # accept a scene that looks the same through two filters

# The charts of a chart shoot. The radiometer measures each patch once, and its reflectance is stored under the
# chart's name. A reference file is used in place of that; with neither, the layout's built-in reference.
charts:
  - {name: checker, layout: colorchecker24}
  # - {name: chips, layout: 5x8, reference: chips.csv, corners: [[430, 378], [716, 372], [720, 536], [428, 540]]}

# The daemon, tristim serve.
# serve:
#   listen: 127.0.0.1:8731  # any address but loopback needs a token
#   token: ""               # at least 16 characters; better given as TRISTIM_SERVE_TOKEN
#   tls_cert: cert.pem
#   tls_key: key.pem
#   hosts: [colour-lab.example.org]  # names to answer to, besides this computer's
