package lab

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/plots"
	"github.com/tristim/tristim/pipeline/stats"
	"github.com/tristim/tristim/raster"
)

// StatsSpace names the values that statistics are taken of.
type StatsSpace string

// The spaces of a [StatsRequest].
const (
	StatsStored StatsSpace = "stored"
	StatsXYZ    StatsSpace = "xyz"
	StatsLab    StatsSpace = "lab"
)

// StatsRequest asks for the statistics of ISO/TR 14672.
type StatsRequest struct {
	stats.Options
	Space StatsSpace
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

func (q StatsRequest) check() error {
	errs := []error{q.Check()}
	if !slices.Contains([]StatsSpace{StatsStored, StatsXYZ, StatsLab}, q.Space) {
		errs = append(errs, fmt.Errorf("unknown space %q: use stored, xyz or lab", q.Space))
	} else if q.Dots != nil && q.Space != StatsStored {
		errs = append(errs, errors.New("a dot scale applies to stored values, not to --space "+string(q.Space)))
	}
	for _, format := range q.PlotFormats {
		errs = append(errs, plots.CheckFormat(format))
	}
	return errors.Join(errs...)
}

// StatsResult holds one image's statistics, and says what they are of.
type StatsResult struct {
	File     string     `json:"file"`
	Size     [2]int     `json:"size"`
	Space    StatsSpace `json:"space"`
	Channels []string   `json:"channels"`
	Unit     string     `json:"unit"`
	// White is that of a conversion to XYZ or L*a*b*.
	White     *colorimetry.XYZ `json:"white,omitempty"`
	Dots      *stats.DotScale  `json:"dot_scale,omitempty"`
	Simulated bool             `json:"simulated"`
	// Flagged counts the pixels that were clipped or out of frame, whether or not they are left out.
	Flagged int `json:"flagged_pixels"`
	*stats.Result
	Warnings []string `json:"warnings,omitempty"`
}

// Stats measures an image.
func Stats(ctx context.Context, path string, request StatsRequest) (*StatsResult, error) {
	if err := request.check(); err != nil {
		return nil, invalidError{err}
	}
	if request.White != nil && request.Space == StatsStored {
		return nil, invalidError{errors.New("a white does not change stored values: add --space lab or --space xyz")}
	}
	result, err := request.measure(ctx, path)
	if err != nil {
		return nil, err
	}
	return result, request.writePlots(result)
}

func (q StatsRequest) measure(ctx context.Context, path string) (*StatsResult, error) {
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
	r := &img.StatsResult
	if r.Result, err = stats.Measure(ctx, img.Selection, options); err != nil {
		return nil, fmt.Errorf("cannot measure %s: %w", path, err)
	}
	if q.Dots != nil {
		r.Dots, r.Unit = q.Dots, "dot %"
	}
	if r.Flagged > 0 && !q.SkipFlagged {
		r.warn("%d pixels were clipped or out of frame, and are included: --skip-flagged leaves them out", r.Flagged)
	}
	if r.Pixels.NotFinite > 0 {
		r.warn("%d pixels are not finite, and are left out", r.Pixels.NotFinite)
	}
	return r, nil
}

func (r *StatsResult) warn(format string, count int) {
	r.Warnings = append(r.Warnings, r.File+": "+fmt.Sprintf(format, count))
}
