package regionop

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"time"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/probe"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// Request asks for the measurements of a set of regions.
type Request struct {
	Image string
	// White, if not nil, replaces the image's own.
	White *colorimetry.XYZ
	Set   *Set
}

// Result is the measurements of an image's regions, and where they come from.
type Result struct {
	Image       string          `json:"image"`
	Calibration string          `json:"calibration"`
	Developed   time.Time       `json:"developed,omitzero"`
	Date        time.Time       `json:"date" doc:"of this measurement"`
	White       colorimetry.XYZ `json:"white"`
	Absolute    bool            `json:"absolute" doc:"luminance is in cd/m²"`
	Simulated   bool            `json:"simulated"`
	Relit       string          `json:"relit,omitempty"`
	Observer    int             `json:"observer,omitempty"`
	Regions     []Measurement   `json:"regions"`
	Pass        bool            `json:"pass" doc:"every region was read, and none is beyond its tolerance"`
	warn.Log
	CalibrationVerdict *xyzimage.Verdict `json:"calibration_verdict,omitempty"`
}

// Measurement is what one region holds.
type Measurement struct {
	Region
	Reading    *probe.Reading `json:"reading,omitempty"`
	Problem    string         `json:"problem,omitempty" doc:"why it could not be read, or not be compared"`
	DeltaE00   *float64       `json:"delta_e00,omitempty"`
	Pass       *bool          `json:"pass,omitempty" doc:"left out if there is no tolerance"`
	Profile    []Sample       `json:"profile,omitempty" doc:"line: its pixels, but for flagged ones"`
	Uniformity *Uniformity    `json:"uniformity,omitempty" doc:"grid"`
}

// Sample is one pixel of a line.
type Sample struct {
	X        int             `json:"x"`
	Y        int             `json:"y"`
	Distance float64         `json:"distance" doc:"in pixels from the line's start"`
	XYZ      colorimetry.XYZ `json:"xyz"`
	Lab      colorimetry.Lab `json:"lab"`
}

// Uniformity compares the means of a grid's cells.
type Uniformity struct {
	Cells []*probe.Reading `json:"cells" doc:"row by row; null where every pixel is flagged"`
	// The figures are nil if a cell could not be read, since a clipped one is likely to be the brightest.
	Luminance *float64 `json:"luminance" doc:"the darkest cell's, in percent of the brightest's"`
	DeltaUV   *float64 `json:"delta_uv" doc:"the largest distance in u'v' between two cells"`
	DeltaE00  *float64 `json:"delta_e00" doc:"the largest between a cell and the mean of the grid"`
}

// Run measures the regions. One that lies outside the image or holds no measurement fails, and the others are still read.
func Run(ctx context.Context, request Request) (*Result, error) {
	set := request.Set
	if err := set.Check(); err != nil {
		return nil, ops.Invalid(err)
	}
	img, err := ops.OpenImage(request.Image, request.White)
	if err != nil {
		return nil, err
	}
	defer img.Close()
	result := describe(request.Image, img)
	if shape := img.Shape(); set.Width != 0 && (set.Width != shape.Width || set.Height != shape.Height) {
		result.Warn(warn.Serious("regions-other-size", "the regions were drawn on an image of %dx%d pixels, and this one has %dx%d: "+
			"check that they lie where they should", set.Width, set.Height, shape.Width, shape.Height))
	}
	for _, region := range set.Regions {
		m, err := measure(ctx, img, region)
		if err != nil {
			return nil, err
		}
		if m.Reading != nil && m.Reading.Flagged > 0 {
			result.Warn(warn.Caution("pixels-flagged",
				"%d pixels of region %q are clipped or out of frame, and are left out", m.Reading.Flagged, region.Name))
		}
		result.Regions = append(result.Regions, m)
	}
	for i := range result.Regions {
		m := &result.Regions[i]
		reference := m.Target
		if other := set.index(m.Against); other >= 0 && result.Regions[other].Reading != nil {
			reference = &result.Regions[other].Reading.Lab
		}
		m.judge(reference)
		if m.Problem != "" || m.Pass != nil && !*m.Pass {
			result.Pass = false
		}
	}
	return result, nil
}

func describe(path string, img *xyzimage.Image) *Result {
	m := img.Metadata
	result := &Result{
		Image:              filepath.Base(path),
		Developed:          m.Created,
		Date:               time.Now().UTC().Truncate(time.Second),
		White:              m.White,
		Absolute:           m.Absolute,
		Simulated:          m.Simulated,
		Relit:              m.Relit,
		Observer:           m.Observer,
		Regions:            []Measurement{},
		Pass:               true,
		Log:                warn.NewLog(img.AllWarnings()...),
		CalibrationVerdict: m.Calibration.Verdict,
	}
	if m.Calibration.File != "" {
		result.Calibration = filepath.Base(m.Calibration.File)
	}
	return result
}

func (m *Measurement) judge(reference *colorimetry.Lab) {
	switch {
	case m.Reading != nil && reference != nil:
		m.DeltaE00 = new(colorimetry.DeltaE00(*reference, m.Reading.Lab))
	case m.Reading != nil && m.Against != "":
		m.Problem = "the region that it is compared against could not be read"
	}
	if m.Tolerance > 0 {
		m.Pass = new(m.DeltaE00 != nil && *m.DeltaE00 <= m.Tolerance)
	}
}

func measure(ctx context.Context, img *xyzimage.Image, region Region) (m Measurement, err error) {
	m.Region = region
	box, inside := region.pixels()
	if box.Check(img.Shape().Width, img.Shape().Height) != nil {
		m.Problem = "it does not lie wholly inside the image"
		return m, nil //nolint:nilerr // the other regions are still measured
	}
	m.Reading, err = read(ctx, img, box, inside)
	switch {
	case err != nil:
	case m.Reading == nil:
		m.Problem = "it holds no pixel, or only ones that are clipped or out of frame"
	case region.Shape == Line:
		m.Profile, err = profile(img, region)
	case region.Shape == Grid:
		m.Uniformity, err = uniformity(ctx, img, region, m.Reading.Lab)
	}
	return m, err
}

// read returns nil if there is no pixel to read.
func read(ctx context.Context, img *xyzimage.Image, box raster.Region, inside func(x, y int) bool) (*probe.Reading, error) {
	reading, err := probe.ReadWithin(ctx, img, img.Mask, img.Metadata.White, box, inside)
	if errors.Is(err, probe.ErrAllFlagged) {
		return nil, nil
	}
	if err == nil && img.Metadata.Observer == 10 {
		reading.CCT, reading.Duv = nil, nil // they are defined for the 2° observer
	}
	return reading, err
}

func profile(img *xyzimage.Image, line Region) (samples []Sample, err error) {
	row, flags := make([]float32, img.Shape().RowLen()), make([]raster.Flags, img.Shape().Width)
	pixels := linePixels(line.Points[0], line.Points[1])
	span := pixels[len(pixels)-1].Sub(pixels[0])
	step := math.Hypot(float64(span.X), float64(span.Y)) / float64(max(len(pixels)-1, 1))
	for i, p := range pixels {
		if i == 0 || p.Y != pixels[i-1].Y {
			if err := img.ReadRows(p.Y, p.Y+1, row); err != nil {
				return nil, err
			}
			img.Mask.Row(p.Y, flags)
		}
		c := colorimetry.FromPixel(row[3*p.X:])
		if sum := c[0] + c[1] + c[2]; flags[p.X] == 0 && !math.IsNaN(sum) && !math.IsInf(sum, 0) {
			samples = append(samples, Sample{X: p.X, Y: p.Y, Distance: float64(i) * step, XYZ: c, Lab: c.Lab(img.Metadata.White)})
		}
	}
	return samples, nil
}

func uniformity(ctx context.Context, img *xyzimage.Image, grid Region, mean colorimetry.Lab) (*Uniformity, error) {
	u := &Uniformity{}
	whole := true
	for i := range grid.Rows * grid.Columns {
		cell, err := read(ctx, img, grid.cell(i/grid.Columns, i%grid.Columns), nil)
		if err != nil {
			return nil, err
		}
		u.Cells = append(u.Cells, cell)
		whole = whole && cell != nil
	}
	if !whole {
		return u, nil
	}
	darkest, brightest := math.Inf(1), math.Inf(-1)
	var deltaUV, deltaE00 float64
	for i, cell := range u.Cells {
		darkest, brightest = min(darkest, cell.Luminance), max(brightest, cell.Luminance)
		deltaE00 = max(deltaE00, colorimetry.DeltaE00(mean, cell.Lab))
		for _, other := range u.Cells[:i] {
			deltaUV = max(deltaUV, cell.UV.Distance(other.UV))
		}
	}
	u.DeltaUV, u.DeltaE00 = &deltaUV, &deltaE00
	if brightest > 0 {
		u.Luminance = new(100 * darkest / brightest)
	}
	return u, nil
}
