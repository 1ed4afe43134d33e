#!/bin/sh
# A camera for the command driver, around any program that prints one frame as raw little-endian 16-bit pixels,
# as makers' sample programs can:
#
#   command: [./raw-camera.sh, "1280", "1024", "{output}.pgm", ./grab, --seconds, "{exposure}"]
set -eu
width=$1 height=$2 output=$3
shift 3

raw=$output.raw
trap 'rm -f "$raw"' EXIT
"$@" >"$raw"
size=$(wc -c <"$raw")
if [ "$size" -ne $((2 * width * height)) ]; then
	echo "$1 printed $size bytes, which are not $width x $height pixels" >&2
	exit 1
fi
# A PGM file has the high byte first.
printf 'P5\n%s %s\n65535\n' "$width" "$height" >"$output"
dd conv=swab bs=65536 <"$raw" >>"$output" 2>/dev/null
