package libraw

import (
	"bytes"
	"encoding/binary"
	"fmt"
)

// area is the visible part of a sensor.
type area struct {
	left, top, width, height  int
	sensorWidth, sensorHeight int
}

// parseArea reads the report of unprocessed_raw.
func parseArea(report string) (area, error) {
	var a area
	for _, line := range []struct {
		label, format string
		first, second *int
	}{
		{"Image size:", "%5dx%5d", &a.width, &a.height},
		{"Raw size:", "%5dx%5d", &a.sensorWidth, &a.sensorHeight},
		{"Margins:", "top=%5d, left=%5d", &a.top, &a.left},
	} {
		if _, err := fmt.Sscanf(valueOf(report, line.label), line.format, line.first, line.second); err != nil {
			return area{}, fmt.Errorf("%s printed no %q line that tristim understands: try LibRaw 0.20", unpacker, line.label)
		}
	}
	if min(a.width, a.height) < 1 || min(a.left, a.top) < 0 || a.left+a.width > a.sensorWidth || a.top+a.height > a.sensorHeight {
		return area{}, fmt.Errorf("its %dx%d picture does not lie within its %dx%d sensor: such layouts are not supported", a.width, a.height, a.sensorWidth, a.sensorHeight)
	}
	return a, nil
}

// crop takes the area from a 16-bit PGM file of the whole sensor.
func (a area) crop(pgm []byte) (*Image, error) {
	counts, ok := bytes.CutPrefix(pgm, fmt.Appendf(nil, "P5\n%d %d\n65535\n", a.sensorWidth, a.sensorHeight))
	if !ok || int64(len(counts)) != 2*int64(a.sensorWidth)*int64(a.sensorHeight) {
		return nil, fmt.Errorf("%s did not write a whole %dx%d frame: check the space in the temporary folder", unpacker, a.sensorWidth, a.sensorHeight)
	}
	img := &Image{Width: a.width, Height: a.height, Pix: make([]uint16, a.width*a.height)}
	for y := range a.height {
		row := counts[2*((a.top+y)*a.sensorWidth+a.left):]
		for x := range a.width {
			img.Pix[y*a.width+x] = binary.BigEndian.Uint16(row[2*x:])
		}
	}
	return img, nil
}
