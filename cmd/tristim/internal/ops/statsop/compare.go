package statsop

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/plots"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/pipeline/stats"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/tiff"
	"github.com/tristim/tristim/warn"
)

// sameWhite is the share by which two whites may differ in X, Y or Z without a warning.
const sameWhite = 1e-3

// DeltaEMap asks for a map of colour differences: a PNG, or a float TIFF. An empty Path asks for none.
type DeltaEMap struct {
	Path    string
	Formula stats.Formula
}

func (m DeltaEMap) format() string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(m.Path), "."))
}

func (m DeltaEMap) isTIFF() bool { return m.format() == "tif" || m.format() == "tiff" }

func (m DeltaEMap) check() error {
	if m.Path != "" && !m.isTIFF() && m.format() != "png" {
		return fmt.Errorf("cannot write %s: a map's name ends in .png or .tif", m.Path)
	}
	return nil
}

// Comparison sets two images side by side.
type Comparison struct {
	Images [2]*Result `json:"images"`
	// Change is nil unless the images have the same channels in the same unit.
	Change *Change `json:"change"`
	// DeltaE is nil unless both can be read as colour and are of one size.
	DeltaE *DeltaE `json:"delta_e"`
	warn.Log
}

// Change is the second image's statistics less the first's, or over the first's for the ratios.
type Change struct {
	Mean       []float64   `json:"mean"`
	Covariance [][]float64 `json:"covariance"`
	Sigma      []float64   `json:"principal_sigma"`
	V3Ratio    *float64    `json:"v3_ratio"`
	V4Ratio    *float64    `json:"v4_ratio"`
}

// DeltaE holds the colour differences, taken after adapting the second image's white to the first's.
type DeltaE struct {
	*stats.Difference
	Whites     [2]colorimetry.XYZ     `json:"whites"`
	Adaptation colorimetry.Adaptation `json:"adaptation"`
}

// Compare measures two images, and the colour differences between them.
func Compare(ctx context.Context, paths [2]string, request Request, deltaMap DeltaEMap) (*Comparison, error) {
	if err := errors.Join(request.check(), deltaMap.check()); err != nil {
		return nil, ops.Invalid(err)
	}
	if err := ops.CheckOutputs(paths[:], deltaMap.Path); err != nil {
		return nil, err
	}
	c := &Comparison{Log: warn.NewLog()}
	for i, path := range paths {
		r, err := request.measure(ctx, path)
		if err != nil {
			return nil, err
		}
		c.Images[i] = r
		c.Warn(r.WarningDetails...)
	}
	c.Change = statsChange(c.Images[0], c.Images[1])
	if c.Change == nil {
		c.Warn(warn.Note("not-compared", "the images hold different kinds of values, so their statistics are not subtracted: try --space lab"))
	}
	if err := c.compareColours(ctx, request, deltaMap); err != nil {
		return nil, err
	}
	return c, request.writePlots(c.Images[:]...)
}

func (r *Result) sameKind(other *Result) bool {
	return slices.Equal(r.Channels, other.Channels) && r.Unit == other.Unit && (r.Observer == 10) == (other.Observer == 10)
}

func statsChange(a, b *Result) *Change {
	if !a.sameKind(b) {
		return nil
	}
	less := func(x, y []float64) []float64 { return floats.SubTo(make([]float64, len(x)), x, y) }
	over := func(x, y *float64) *float64 {
		if y == nil || *y == 0 {
			return nil
		}
		return new(*x / *y)
	}
	change := &Change{Mean: less(b.Mean, a.Mean), Sigma: less(b.Sigma, a.Sigma), V3Ratio: over(b.V3, a.V3), V4Ratio: over(b.V4, a.V4)}
	for i, row := range b.Covariance {
		change.Covariance = append(change.Covariance, less(row, a.Covariance[i]))
	}
	return change
}

// compareColours sets c.DeltaE. Images that have none are an error only if a map is wanted.
func (c *Comparison) compareColours(ctx context.Context, request Request, deltaMap DeltaEMap) error {
	names := c.Images[0].File + " and " + c.Images[1].File
	without := func(reason error) error {
		err := fmt.Errorf("no delta E between %s: %w", names, reason)
		if deltaMap.Path != "" {
			return err
		}
		c.Warn(warn.Note("not-compared", "%v", err))
		return nil
	}
	if a, b := c.Images[0].Size, c.Images[1].Size; a != b {
		return without(fmt.Errorf("their sizes differ, %dx%d and %dx%d: crop or scale one to match", a[0], a[1], b[0], b[1]))
	}
	if (c.Images[0].Observer == 10) != (c.Images[1].Observer == 10) {
		return without(errors.New("one is for the 2° observer, and the other for the 10° one"))
	}
	var images [2]*statsImage
	for i, r := range c.Images {
		img, err := request.open(r.File, XYZ)
		if err != nil {
			return without(err)
		}
		defer img.Close()
		images[i] = img
		c.Warn(img.WarningDetails...)
	}
	if deltaMap.Path == "" {
		deltaMap.Formula = ""
	}
	a, b := images[0], images[1]
	a.Source = stats.Lab(a.Source, colorimetry.Diagonal(1, 1, 1), *a.White)
	b.Source = stats.Lab(b.Source, request.Adaptation.Matrix(*b.White, *a.White), *a.White)
	difference, err := stats.Compare(ctx, a.Selection, b.Selection, deltaMap.Formula)
	if err != nil {
		return fmt.Errorf("cannot compare %s: %w", names, err)
	}
	c.DeltaE = &DeltaE{Difference: difference, Whites: [2]colorimetry.XYZ{*a.White, *b.White}, Adaptation: request.Adaptation}
	if !floats.EqualFunc(a.White[:], b.White[:], func(x, y float64) bool { return math.Abs(x/y-1) < sameWhite }) {
		c.Warn(warn.Note("whites-differ", "the whites differ: for delta E alone, %s is brought from %.5g to %.5g (--adapt %s)",
			b.File, *b.White, *a.White, request.Adaptation))
	}
	return deltaMap.write(ctx, difference.Map)
}

func (m DeltaEMap) write(ctx context.Context, differences *raster.Image) error {
	if m.Path == "" {
		return nil
	}
	if !m.isTIFF() {
		return plots.DeltaEMap(differences, m.Formula).Save(m.Path)
	}
	return atomicfile.Create(m.Path, func(f *os.File) error {
		w, err := tiff.NewWriter(f, differences.Shape(), tiff.Float32)
		if err != nil {
			return err
		}
		if err := w.WriteSource(ctx, differences); err != nil {
			return err
		}
		description := fmt.Sprintf("Colour difference, %s; NaN where a pixel is left out", m.Formula)
		return w.Finish(tiff.Text(tiff.TagDescription, description), tiff.Text(tiff.TagSoftware, "tristim"))
	})
}
