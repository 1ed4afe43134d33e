package raster

import (
	"fmt"
	"strconv"
	"strings"
)

// Point is a position x, y in pixels.
type Point [2]float64

// Region is a rectangle of pixels: x, y, width, height.
type Region [4]int

// Edges returns the first column and row, and those just past the last.
func (r Region) Edges() (x0, y0, x1, y1 int) { return r[0], r[1], r[0] + r[2], r[1] + r[3] }

// Contains reports whether pixel x, y lies in the region.
func (r Region) Contains(x, y int) bool {
	return x >= r[0] && x-r[0] < r[2] && y >= r[1] && y-r[1] < r[3]
}

// Check refuses a region that is empty or not wholly inside an image of the given size.
func (r Region) Check(width, height int) error {
	if r[2] < 1 || r[3] < 1 {
		return fmt.Errorf("region %v is empty: give it as [x, y, width, height]", r)
	}
	if r[0] < 0 || r[1] < 0 || r[2] > width-r[0] || r[3] > height-r[1] {
		return fmt.Errorf("region %v reaches outside the %dx%d image: give it as [x, y, width, height]", r, width, height)
	}
	return nil
}

// String writes the region as it is given in files.
func (r Region) String() string { return fmt.Sprintf("[%d, %d, %d, %d]", r[0], r[1], r[2], r[3]) }

// ParseRegion reads x,y,width,height, or x,y for one pixel.
func ParseRegion(text string) (Region, error) {
	region := Region{0, 0, 1, 1}
	fields := strings.Split(text, ",")
	if len(fields) != 2 && len(fields) != len(region) {
		return region, fmt.Errorf("%q is not a region: give x,y,width,height", text)
	}
	for i, field := range fields {
		var err error
		if region[i], err = strconv.Atoi(strings.TrimSpace(field)); err != nil {
			return region, fmt.Errorf("%q is not a whole number of pixels", field)
		}
	}
	return region, region.Check(MaxSide, MaxSide)
}
