package regionop

import (
	"context"
	"errors"
	"path/filepath"
	"time"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/probeop"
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
		result.Warn(warn.Serious("regions-other-size",
			"the regions were drawn on an image of %dx%d pixels, and this one has %dx%d: check that they lie where they should",
			set.Width, set.Height, shape.Width, shape.Height))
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
	result.judge(set)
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
		Log:                warn.NewLog(img.AllWarnings()...),
		CalibrationVerdict: m.Calibration.Verdict,
	}
	if m.Calibration.File != "" {
		result.Calibration = filepath.Base(m.Calibration.File)
	}
	return result
}

func measure(ctx context.Context, img *xyzimage.Image, region Region) (Measurement, error) {
	m := Measurement{Region: region}
	box, inside := region.pixels()
	if _, _, right, bottom := box.Edges(); right > img.Shape().Width || bottom > img.Shape().Height {
		m.Problem = "it does not lie wholly inside the image"
		return m, nil
	}
	var err error
	if m.Reading, err = read(ctx, img, box, inside); err != nil {
		return m, err
	}
	switch {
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
	if box[2] == 0 || box[3] == 0 {
		return nil, nil
	}
	reading, err := probeop.ReadRegion(ctx, img, box, inside)
	if errors.Is(err, probe.ErrAllFlagged) {
		return nil, nil
	}
	return reading, err
}
