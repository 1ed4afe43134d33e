// Package stats computes the image statistics of ISO/TR 14672:2000, and colour differences between images.
//
// Images are read in bands across all cores. Sums are float64, taken about a local mean and joined in a fixed
// order, so a result depends neither on the number of cores nor on how far the values lie from zero.
package stats

import (
	"context"
	"errors"
	"fmt"

	"github.com/tristim/tristim/raster"
)

// Defaults and limits of [Options].
const (
	DefaultBins = 256
	DefaultLags = 32
	maxBins     = 1 << 16
	maxLags     = 4096
)

// Options are the choices of [Measure]. The zero value will do.
type Options struct {
	// Bins is the most that a histogram may have. Zero means [DefaultBins].
	Bins int
	// Codes says that the samples are whole numbers, so that each bin is to hold equally many of them.
	Codes bool
	// Dots, if not nil, turns the samples into dot percentages.
	Dots *DotScale
	// Window is the area of the autocorrelation. Nil means a centred square of half the shorter side,
	// as in the report's table 4, but of at most 1024 pixels.
	Window *raster.Region
	// Lags is the largest shift. Zero means [DefaultLags], or as many as there is room for.
	Lags int
}

// Check refuses options that suit no image.
func (o Options) Check() error {
	switch {
	case o.Bins < 0 || o.Bins > maxBins:
		return fmt.Errorf("a histogram has 1 to %d bins, not %d", maxBins, o.Bins)
	case o.Lags < 0 || o.Lags > maxLags:
		return fmt.Errorf("the autocorrelation has 1 to %d lags, not %d", maxLags, o.Lags)
	case o.Dots != nil && !(o.Dots.Full > o.Dots.Zero):
		return errors.New("a dot scale's 100 % must lie above its 0 %")
	}
	return nil
}

// Result holds an image's statistics. Lists follow the order of the channels, unless they say otherwise.
type Result struct {
	Pixels Counts    `json:"pixels"`
	Mean   []float64 `json:"mean"`
	Min    []float64 `json:"min"`
	Max    []float64 `json:"max"`
	// Covariance is Σ (xᵢ - x̄ᵢ)(xⱼ - x̄ⱼ) / N. It is the report's equation 2, whose last element is misprinted.
	Covariance [][]float64 `json:"covariance"`
	// Axes are the covariance's unit eigenvectors, one a row, each with its largest component positive.
	// Sigma are the standard deviations along them, in falling order.
	Axes  [][]float64 `json:"principal_axes"`
	Sigma []float64   `json:"principal_sigma"`
	// V3 is σ₁σ₂σ₃ and V4 is σ₁σ₂σ₃σ₄. Each is nil if there are too few channels.
	V3              *float64        `json:"v3"`
	V4              *float64        `json:"v4"`
	Histograms      []Histogram     `json:"histograms"`
	Autocorrelation Autocorrelation `json:"autocorrelation"`
}

// Measure returns the statistics of the selected pixels.
func Measure(ctx context.Context, pixels Selection, options Options) (*Result, error) {
	if err := errors.Join(options.Check(), pixels.check()); err != nil {
		return nil, err
	}
	window, lags, err := options.area(pixels.Source.Shape())
	if err != nil {
		return nil, err
	}
	if options.Dots != nil && options.Dots.Clip {
		pixels.Source = clippedDots{Source: pixels.Source, scale: *options.Dots}
	}
	m, counts, err := sumMoments(ctx, pixels, whole(pixels.Source.Shape()))
	if err != nil {
		return nil, err
	}
	if counts.Used == 0 {
		return nil, counts.noneLeft()
	}
	r := &Result{Pixels: counts, Mean: m.mean, Min: m.min, Max: m.max, Covariance: m.covariance()}
	r.Histograms, err = histograms(ctx, pixels, m, options)
	if err != nil {
		return nil, err
	}
	r.Autocorrelation, err = autocorrelate(ctx, pixels, window, lags)
	if err != nil {
		return nil, err
	}
	if options.Dots != nil {
		options.Dots.rescale(r)
	}
	r.Axes, r.Sigma, err = principalAxes(r.Covariance)
	if err != nil {
		return nil, err
	}
	r.V3, r.V4 = volume(r.Sigma, 3), volume(r.Sigma, 4)
	return r, nil
}
