# A rig like that of Iwaki et al.: a still camera converted to monochrome, a home-made wheel controller and a CS-1000.
# The paper does not give its controller's commands. Those below are an example: write your own controller's.
version: 1

camera:
  driver: gphoto            # needs gphoto2 and libraw-bin; set the camera to RAW, and its mode dial to M
  aperture: f/8
  iso: "100"

wheel:
  driver: generic
  port: /dev/ttyUSB0
  baud: 9600
  slots: 3
  settle: 500ms
  generic:
    move: "GOTO {slot}"
    done: "OK"              # the reply once the wheel has arrived
    error: "ERR"            # how a reply that reports a fault starts
    position: "POS?"        # read back after every move; leave it out if there is no such command
    terminator: "\r"
    # position_reply: "P={slot}"
    # first_slot: 0         # the controller's number for slot 1
    # ready: "READY"        # for a controller that restarts when its port is opened: its greeting,
    # boot_delay: 2s        # or a time to wait
    # init: "HOME"
    # init_reply: "OK"
    # exit: "OFF"

filters: [R, G, B]

radiometer:
  driver: cs1000
  port: /dev/ttyUSB1
  baud: 9600                # as set on the instrument: 4800, 9600 or 19200

shoot:
  plate: [3400, 300, 400, 400]
  correction_average: 4

charts:
  - {name: macbeth, layout: colorchecker24}
  - {name: ncs, layout: 5x8, corners: [[2330, 2050], [3880, 2015], [3900, 2900], [2320, 2925]]}
