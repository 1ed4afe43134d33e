#!/bin/sh
# A radiometer for the command driver, around any program that takes a reading and prints a line for each wavelength:
# nm first, then the value. Other lines are left out. Set radiometer.unit to the values' unit.
#
#   command: [./printed-spectrum.sh, "{output}.csv", ./read-meter, --port, /dev/ttyUSB1]
set -eu
output=$1
shift

printed=$("$@")
printf '%s\n' "$printed" | tr -d '\r' | grep -E '^ *[0-9]{3,4}(\.[0-9]+)?[[:space:],;]+[-+.0-9eE]+ *$' >"$output"
