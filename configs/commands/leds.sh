#!/bin/sh
# Lamps for the command driver, through Linux's LED class: it lights the LED of one slot, and turns the others off.
# Slot 0 turns them all off. The LEDs' folders follow, in the order of their slots:
#
#   command:       [./leds.sh, "{slot}", /sys/class/leds/450nm, /sys/class/leds/530nm, /sys/class/leds/630nm]
#   close_command: [./leds.sh, "0", /sys/class/leds/450nm, /sys/class/leds/530nm, /sys/class/leds/630nm]
set -eu
slot=$1
shift

for led in "$@"; do
	echo 0 >"$led/brightness"
done
[ "$slot" -gt 0 ] || exit 0
if [ "$slot" -gt $# ]; then
	echo "there are only $# LEDs" >&2
	exit 1
fi
shift $((slot - 1))
# Full brightness, because dimming by pulses flickers.
cat "$1/max_brightness" >"$1/brightness"
