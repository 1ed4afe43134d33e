# A rig of the lab's own programs, with LEDs in place of filters. The scripts are in the folder commands of the examples.
# Each command is a list of arguments, never a shell line, and runs in the folder of this file.
version: 1

camera:
  driver: command
  command: [./commands/raw-camera.sh, "1280", "1024", "{output}.pgm", ./grab, --seconds, "{exposure}"]
  saturation: 4095
  # min_exposure: 100us     # the shortest that the camera has
  # timeout: 1min           # the longest that a frame may take, besides its exposure

wheel:
  driver: command
  lamps: true               # the slots are lamps, so a shoot has no one light for a radiometer to measure
  command: [./commands/leds.sh, "{slot}", /sys/class/leds/450, /sys/class/leds/500, /sys/class/leds/550, /sys/class/leds/620]
  close_command: [./commands/leds.sh, "0", /sys/class/leds/450, /sys/class/leds/500, /sys/class/leds/550, /sys/class/leds/620]
  settle: 200ms

filters: ["450", "500", "550", "620"]

# For tristim measure alone: shoots under lamps do not use it.
# radiometer:
#   driver: command
#   command: [./commands/printed-spectrum.sh, "{output}.csv", ./read-meter]
#   unit: mW/(sr m2 nm)     # for a file that declares none

shoot:
  plate: [620, 60, 80, 80]
  illuminant: D50           # the light for which colours are computed

charts:
  - {name: checker, layout: colorchecker24}  # better with reference: and your own chart's reflectances
