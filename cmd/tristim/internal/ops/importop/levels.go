package importop

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"path/filepath"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// These are as in package linear, which later judges the split frames.
const (
	clipMargin       = 0.995
	minPlateauPixels = 100
)

// levels are the counts that splitting must know of, since the split frames cannot state them.
type levels struct {
	// saturation goes into the manifest. It is 0 if unknown.
	saturation float64
	// clip is the count from which a mosaic's green is not averaged.
	clip float32
}

// survey is what the samples of some pictures hold.
type survey struct {
	top            float32
	atTop, missing int64
}

func isMissing(v float32) bool { return !(math.Abs(float64(v)) <= math.MaxFloat32) }

func (s *survey) add(samples []float32) {
	for _, v := range samples {
		switch {
		case isMissing(v):
			s.missing++
		case v > s.top:
			s.top, s.atTop = v, 1
		case v == s.top:
			s.atTop++
		}
	}
}

// eachBand visits a source a few rows at a time, from the top.
func eachBand(ctx context.Context, src raster.Source, visit func(y int, samples []float32) error) error {
	const bandSamples = 1 << 21
	shape := src.Shape()
	rows := min(max(1, bandSamples/shape.RowLen()), 64, shape.Height)
	buffer := make([]float32, rows*shape.RowLen())
	for y := 0; y < shape.Height; y += rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		end := min(y+rows, shape.Height)
		samples := buffer[:(end-y)*shape.RowLen()]
		if err := src.ReadRows(y, end, samples); err != nil {
			return err
		}
		if err := visit(y, samples); err != nil {
			return err
		}
	}
	return nil
}

func (s *survey) addPicture(ctx context.Context, pic *picture, chosen []int) error {
	source, err := pic.open(chosen)
	if err != nil {
		return err
	}
	defer func() { _ = source.close() }() // it was only read
	err = eachBand(ctx, source, func(_ int, samples []float32) error {
		s.add(samples)
		return nil
	})
	if err != nil {
		return fmt.Errorf("%s: %w", pic.path, err)
	}
	return nil
}

// isFullScale reports whether a count is the highest of a sensor of 8 bits or more, stored in the low or the high bits of a word.
func isFullScale(count float32) bool {
	if count < math.MaxUint8 || count > math.MaxUint16 || count != float32(uint16(count)) {
		return false
	}
	ones := uint32(count) >> bits.TrailingZeros32(uint32(count))
	return ones >= math.MaxUint8 && ones&(ones+1) == 0
}

// surveyLevels finds where the pictures clip: the lowest count that is stated, or else their highest if that is a full scale.
// Samples with no data are to be written as clipped, so that nothing takes them for measurements.
func (p *Plan) surveyLevels(ctx context.Context, pictures []Frame) error {
	var found survey
	var firstWithGaps string
	saturation, storable := math.Inf(1), math.Inf(1)
	for _, f := range pictures {
		info := f.picture.info
		if f.Kind.Value == capture.Dark {
			continue
		}
		if info.MaxValue > 0 {
			storable = min(storable, info.MaxValue)
		}
		if f.Saturation.known() {
			saturation = min(saturation, f.Saturation.Value, storable)
		}
		if f.Saturation.known() && !info.Float {
			continue
		}
		if err := found.addPicture(ctx, f.picture, p.split.chosen); err != nil {
			return err
		}
		if found.missing > 0 && firstWithGaps == "" {
			firstWithGaps = filepath.Base(f.Path)
		}
	}
	top := float64(found.top)
	switch {
	case !math.IsInf(saturation, 1):
	case isFullScale(found.top) || top >= clipMargin*storable:
		saturation = min(top, storable)
	case found.missing > 0:
		saturation = float64(float32(max(top*1.01, math.SmallestNonzeroFloat32)))
	}
	p.split.levels = levels{clip: float32(clipMargin * saturation)}
	if !math.IsInf(saturation, 1) {
		p.split.levels.saturation = saturation
	} else if found.atTop >= minPlateauPixels { // later steps will ask whether it clips there
		p.split.levels.clip = found.top
	}
	if found.missing > 0 {
		p.warnAndKeep(warn.Caution("no-data", "%d samples have no data, the first of them in %s: they are marked as clipped, and show as too bright",
			found.missing, firstWithGaps))
	}
	return nil
}
