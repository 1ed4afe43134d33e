// Package lamp measures a sensor's response curve and a lens's glare from brackets of a small lamp in the dark.
package lamp

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/tristim/tristim/capture/camera"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// Frame is one exposure of the lamp.
type Frame struct {
	// Source gives counts above the dark, with +Inf for a clipped pixel and NaN for a hot one.
	raster.Source
	Name string
	// Time is the stated exposure in seconds.
	Time float64
}

// Bracket is one filter's frames, shortest first.
type Bracket struct {
	Filter string
	Frames []Frame
	// DarkError is the most, in counts, by which the dark that was subtracted may be wrong over a whole frame.
	DarkError float64
	// Step is 1 for frames of whole counts, and 0 for those of floating-point numbers.
	Step float64
}

// Measure fills in the response, the filters and the warnings of a camera that has its size and saturation.
func Measure(ctx context.Context, c *camera.Camera, brackets []Bracket) error {
	pairs, err := measureResponse(ctx, c, brackets)
	if err != nil {
		return err
	}
	response := cmp.Or(c.Response, &camera.Response{})
	for i, b := range brackets {
		times := measuredTimes(b, pairs[i], &c.Warnings)
		picture, err := merge(ctx, b, times, response, c.Saturation)
		if err != nil {
			return err
		}
		spot, err := findLamp(picture, c.Saturation/times[len(times)-1])
		if err != nil {
			return fmt.Errorf("filter %s: %w", b.Filter, err)
		}
		glare := measureGlare(picture, spot, b.DarkError/times[len(times)-1], b.Filter, &c.Warnings)
		c.Filters = append(c.Filters, camera.Filter{Name: b.Filter, Glare: glare})
	}
	return nil
}

// measureResponse sets the camera's response, if it can be measured, and returns each bracket's pairs with their ratios.
// The lamp's edge is used only if the glow around it does not suffice, since the least shake changes its pixels.
func measureResponse(ctx context.Context, c *camera.Camera, brackets []Bracket) ([][]*pair, error) {
	smooth, all := make([][]*pair, len(brackets)), make([][]*pair, len(brackets))
	for i, b := range brackets {
		var err error
		smooth[i], all[i], err = comparePairs(ctx, b, c.Saturation)
		if err != nil {
			return nil, err
		}
	}
	fit := newResponseFit(smooth, c.Saturation)
	response, doubt := fit.fit()
	if fit.exponent() != 1 {
		return nil, fmt.Errorf("the signal follows the stated exposures to the power %.2f, not 1: "+
			"save the camera's linear counts, with gamma off, and check the exposures", fit.exponent())
	}
	pairs := smooth
	if response == nil || response.Uncertainty > goodUncertainty {
		fit = newResponseFit(all, c.Saturation)
		withEdge, _ := fit.fit()
		if withEdge != nil && fit.exponent() == 1 && (response == nil || withEdge.Uncertainty < response.Uncertainty) {
			response, pairs = withEdge, all
		}
	}
	c.Response = response
	switch {
	case response == nil:
		c.Warnings.Add(warn.Caution("response-not-measured",
			"the sensor's response curve is not corrected, as it could not be measured: %s", doubt))
	case response.Uncertainty > maxUncertainty:
		c.Warnings.Add(warn.Caution("response-uncertain",
			"the sensor's response curve is uncertain by %.1f %% at full scale: add exposures, at most 8 times apart",
			100*response.Uncertainty))
	}
	return pairs, nil
}

// measuredTimes returns a bracket's exposures, in the ratios that its pairs showed or else the stated ones.
func measuredTimes(b Bracket, pairs []*pair, warnings *warn.List) []float64 {
	times := []float64{b.Frames[0].Time}
	for i, p := range pairs {
		if p.misstated() {
			warnings.Add(warn.Caution("lamp-exposure", "%s has %.3g times the exposure of %s, not the stated %.3g: "+
				"check the exposures, the darks, that the lamp is steady and that gamma is off",
				b.Frames[i+1].Name, p.ratio, b.Frames[i].Name, p.stated))
		}
		times = append(times, times[i]*p.ratio)
	}
	return times
}

// eachRow calls use with row y of every frame.
func eachRow(ctx context.Context, frames []Frame, use func(y int, rows [][]float32)) error {
	shape := frames[0].Shape()
	rows := make([][]float32, len(frames))
	for i := range rows {
		rows[i] = make([]float32, shape.Width)
	}
	for y := 0; y < shape.Height && ctx.Err() == nil; y++ {
		for i, f := range frames {
			if err := f.ReadRows(y, y+1, rows[i]); err != nil {
				return err
			}
		}
		use(y, rows)
	}
	return ctx.Err()
}

// merge returns a bracket's linear counts a second, with +Inf where every frame clipped. Hot pixels take a neighbour's value.
func merge(ctx context.Context, b Bracket, times []float64, response *camera.Response, saturation float64) (*raster.Image, error) {
	shape := b.Frames[0].Shape()
	picture := raster.New(shape.Width, shape.Height, 1)
	return picture, eachRow(ctx, b.Frames, func(y int, rows [][]float32) {
		dst := picture.Row(y)
		for x := range dst {
			var sum, time float64
			for i, row := range rows {
				signal := float64(row[x])
				if !math.IsInf(signal, 1) {
					sum += signal * response.Gain(signal/saturation)
					time += times[i]
				}
			}
			switch {
			case time == 0:
				dst[x] = float32(math.Inf(1))
			case !math.IsNaN(sum):
				dst[x] = float32(sum / time)
			case x > 0:
				dst[x] = dst[x-1]
			}
		}
	})
}

// rounded keeps five significant digits, which is more than any figure here is good to.
func rounded(v float64) float64 {
	if v == 0 {
		return 0
	}
	scale := math.Pow10(4 - int(math.Floor(math.Log10(math.Abs(v)))))
	return math.Round(v*scale) / scale
}
