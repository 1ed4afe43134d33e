// Package camera holds what a lamp shoot shows of a camera: its sensor's response curve and each filter's veiling glare.
// Package linear measures them, and undoes them.
package camera

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/jsonfile"
	"github.com/tristim/tristim/warn"
)

// version is the newest version of the camera file that is understood.
const version = 1

// Camera is the contents of a camera file.
type Camera struct {
	Version   int       `json:"version"`
	Date      time.Time `json:"date"`
	Shoot     string    `json:"shoot"`
	Simulated bool      `json:"simulated,omitempty"`
	Width     int       `json:"width"`
	Height    int       `json:"height"`
	// Saturation is the count at which the sensor clips.
	Saturation float64 `json:"saturation"`
	// Response is nil if it could not be measured.
	Response *Response `json:"response"`
	Filters  []Filter  `json:"filters"`
	// Warnings are those of the measurement.
	Warnings warn.List `json:"warning_details,omitempty"`
}

// Filter is what was measured through one filter.
type Filter struct {
	Name string `json:"name"`
	// Glare is nil if it could not be measured.
	Glare *Glare `json:"glare"`
}

// New returns a camera of the current version, of which nothing is measured yet.
func New(width, height int, saturation float64) *Camera {
	return &Camera{Version: version, Date: time.Now().UTC().Truncate(time.Second), Width: width, Height: height, Saturation: saturation}
}

// Load reads a camera file.
func Load(path string) (*Camera, error) {
	other, err := jsonfile.Read[struct{ Matrix [][]float64 }](path, "camera file", math.MaxInt)
	if err == nil && other.Matrix != nil {
		return nil, fmt.Errorf("%s is a calibration, not a camera file: give the file that tristim characterise wrote", path)
	}
	c, err := jsonfile.Read[Camera](path, "camera file", version)
	if err != nil {
		return nil, err
	}
	if err := c.Check(); err != nil {
		return nil, fmt.Errorf("%s: not a camera file, or a damaged one: %w", path, err)
	}
	return c, nil
}

// Save writes the camera file atomically.
func (c *Camera) Save(path string) error { return atomicfile.WriteJSON(path, c) }

// Check refuses a camera whose figures cannot be applied.
func (c *Camera) Check() error {
	switch {
	case c.Version < 1 || c.Version > version:
		return fmt.Errorf("its version is %d, and this tristim reads up to %d", c.Version, version)
	case c.Width < 1 || c.Height < 1:
		return errors.New("it has no frame size")
	case !(c.Saturation > 0):
		return errors.New("it has no saturation count")
	case len(c.Filters) == 0:
		return errors.New("it names no filters")
	}
	if err := c.Response.check(); err != nil {
		return err
	}
	for i, f := range c.Filters {
		if c.index(f.Name) != i {
			return fmt.Errorf("it names filter %s twice", f.Name)
		}
		if err := f.Glare.check(c.Width, c.Height); err != nil {
			return fmt.Errorf("the glare of filter %s %w", f.Name, err)
		}
	}
	return nil
}

// Suits refuses frames of another size, or through a filter that was not measured.
func (c *Camera) Suits(width, height int, filters []string) error {
	const advice = "characterise this camera as it is now set up"
	if width != c.Width || height != c.Height {
		return fmt.Errorf("the frames are %dx%d pixels, but the camera file is for another size, %dx%d: %s",
			width, height, c.Width, c.Height, advice)
	}
	if slices.ContainsFunc(filters, func(name string) bool { return c.index(name) < 0 }) {
		var measured []string
		for _, f := range c.Filters {
			measured = append(measured, f.Name)
		}
		return fmt.Errorf("the shoot's filters are %s, but the camera file is for other filters, %s: %s",
			strings.Join(filters, ", "), strings.Join(measured, ", "), advice)
	}
	return nil
}

func (c *Camera) index(filter string) int {
	return slices.IndexFunc(c.Filters, func(f Filter) bool { return strings.EqualFold(f.Name, filter) })
}

// GlareOf returns a filter's glare, or nil if it is not known.
func (c *Camera) GlareOf(filter string) *Glare {
	i := c.index(filter)
	if i < 0 {
		return nil
	}
	return c.Filters[i].Glare
}

// Corrections names what the camera undoes, of "response" and "glare". A nil camera undoes nothing.
func (c *Camera) Corrections() (names []string) {
	if c == nil {
		return nil
	}
	if c.Response.Curved() {
		names = append(names, "response")
	}
	if slices.ContainsFunc(c.Filters, func(f Filter) bool { return f.Glare.Found() }) {
		names = append(names, "glare")
	}
	return names
}

// SameCorrections reports whether two cameras, of which either may be nil, change frames alike.
func SameCorrections(a, b *Camera) bool {
	if a.Corrections() == nil || b.Corrections() == nil {
		return slices.Equal(a.Corrections(), b.Corrections())
	}
	return a.Saturation == b.Saturation && reflect.DeepEqual(a.Response, b.Response) && reflect.DeepEqual(a.Filters, b.Filters)
}

// DescribeGlare sums up every filter's glare in a line.
func (c *Camera) DescribeGlare() string {
	var parts []string
	for _, f := range c.Filters {
		switch {
		case f.Glare == nil:
			parts = append(parts, f.Name+" not measured")
		case !f.Glare.Found():
			parts = append(parts, f.Name+" none")
		default:
			parts = append(parts, fmt.Sprintf("%s %.2f %%", f.Name, 100*f.Glare.Share(c.Width, c.Height)))
		}
	}
	return strings.Join(parts, ", ")
}
