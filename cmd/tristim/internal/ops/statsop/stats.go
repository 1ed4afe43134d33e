// Package statsop measures an image by ISO/TR 14672, or compares two.
package statsop

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/plots"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/stats"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// Space names the values that statistics are taken of.
type Space string

// The spaces of a [Request].
const (
	Stored Space = "stored"
	XYZ    Space = "xyz"
	Lab    Space = "lab"
)

// Request asks for the statistics of ISO/TR 14672.
type Request struct {
	stats.Options
	Space Space
	// White, if not nil, replaces the images' own wherever they are read as colour.
	White *colorimetry.XYZ
	// Adaptation brings the second of two images to the first's white, for their colour differences.
	Adaptation colorimetry.Adaptation
	Exclude    []raster.Region
	// SkipFlagged leaves out the pixels that were clipped or out of frame.
	SkipFlagged bool
	// Plots is a folder for figures and tables.
	Plots       string
	PlotFormats []string
}

func (q Request) check() error {
	errs := []error{q.Check()}
	if !slices.Contains([]Space{Stored, XYZ, Lab}, q.Space) {
		errs = append(errs, fmt.Errorf("unknown space %q: use stored, xyz or lab", q.Space))
	} else if q.Dots != nil && q.Space != Stored {
		errs = append(errs, errors.New("a dot scale applies to stored values, not to --space "+string(q.Space)))
	}
	for _, format := range q.PlotFormats {
		errs = append(errs, plots.CheckFormat(format))
	}
	return errors.Join(errs...)
}

// Result holds one image's statistics, and says what they are of.
type Result struct {
	File     string   `json:"file"`
	Size     [2]int   `json:"size"`
	Space    Space    `json:"space"`
	Channels []string `json:"channels"`
	Unit     string   `json:"unit"`
	// White is that of a conversion to XYZ or L*a*b*.
	White     *colorimetry.XYZ `json:"white,omitempty"`
	Dots      *stats.DotScale  `json:"dot_scale,omitempty"`
	Simulated bool             `json:"simulated"`
	// Relit and Observer are those of an XYZ image's metadata.
	Relit    string `json:"relit,omitempty"`
	Observer int    `json:"observer,omitempty"`
	// Flagged counts the pixels that were clipped or out of frame, whether or not they are left out.
	Flagged int `json:"flagged_pixels"`
	*stats.Result
	warn.Log
	// CalibrationVerdict is nil unless the image records it.
	CalibrationVerdict *xyzimage.Verdict `json:"calibration_verdict,omitempty"`
}

// Run measures an image.
func Run(ctx context.Context, path string, request Request) (*Result, error) {
	if err := request.check(); err != nil {
		return nil, ops.Invalid(err)
	}
	if request.White != nil && request.Space == Stored {
		return nil, ops.Invalid(errors.New("a white does not change stored values: add --space lab or --space xyz"))
	}
	result, err := request.measure(ctx, path)
	if err != nil {
		return nil, err
	}
	return result, request.writePlots(result)
}

func (q Request) measure(ctx context.Context, path string) (*Result, error) {
	img, err := q.open(path, q.Space)
	if err != nil {
		return nil, err
	}
	defer img.Close()
	if q.Dots != nil && !img.bytes {
		return nil, fmt.Errorf("%s does not hold unsigned 8-bit samples, which a dot scale needs: leave out --dots", path)
	}
	options := q.Options
	options.Codes = img.codes
	r := &img.Result
	if r.Result, err = stats.Measure(ctx, img.Selection, options); err != nil {
		return nil, fmt.Errorf("cannot measure %s: %w", path, err)
	}
	if q.Dots != nil {
		r.Dots, r.Unit = q.Dots, "dot %"
	}
	if r.Flagged > 0 && !q.SkipFlagged {
		r.Warn(warn.Caution("pixels-flagged",
			"%s: %d pixels were clipped or out of frame, and are included: --skip-flagged leaves them out", path, r.Flagged))
	}
	if r.Pixels.NotFinite > 0 {
		r.Warn(warn.Caution("pixels-flagged", "%s: %d pixels are not finite, and are left out", path, r.Pixels.NotFinite))
	}
	return r, nil
}
