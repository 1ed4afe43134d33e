package sequence

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/tristim/tristim/devices"
)

// Expose returns a frame of whatever is in view, exposed so that its highlights just do not clip.
func Expose(ctx context.Context, camera devices.Camera, guess, longest time.Duration) (*devices.Frame, error) {
	return meter{rig: &Rig{Camera: camera}, longest: longest}.expose(ctx, guess)
}

// Response is how a camera's counts follow its exposure, under a steady light.
type Response struct {
	// Nonlinearity is the greatest distance from the best straight line, as a share of the signal at the longest exposure.
	Nonlinearity float64
	// Scatter is the relative standard deviation of repeated frames, and Doubt the nonlinearity that it alone could show.
	Scatter, Doubt float64
}

// MeasureResponse takes repeated frames at exposures from a sixteenth of the given one, which must not clip, up to it.
func MeasureResponse(ctx context.Context, camera devices.Camera, longest time.Duration) (Response, error) {
	const repeats = 6
	rig := &Rig{Camera: camera}
	var times, means, variances []float64
	for _, share := range []float64{1.0 / 16, 1.0 / 8, 1.0 / 4, 1.0 / 2, 3.0 / 4, 1} {
		var counts []float64
		var exposure time.Duration
		for range repeats {
			frame, err := camera.Capture(ctx, rig.limit(time.Duration(share*float64(longest)), longest))
			if err != nil {
				return Response{}, err
			}
			counts = append(counts, meanCount(frame))
			exposure = frame.Exposure
		}
		mean, variance := stat.MeanVariance(counts, nil)
		times = append(times, exposure.Seconds())
		means = append(means, mean)
		variances = append(variances, variance)
	}
	offset, slope := stat.LinearRegression(times, means, nil, false)
	if !(slope > 0) || slices.Max(times) < 4*slices.Min(times) {
		return Response{}, errors.New("the counts do not follow the exposure over a range of four to one: " +
			"dim the light, and check that auto exposure is off")
	}
	var r Response
	for i, t := range times {
		r.Nonlinearity = max(r.Nonlinearity, math.Abs(means[i]-offset-slope*t)/(slope*slices.Max(times)))
		r.Scatter += variances[i] / (slope * t * slope * t) / float64(len(times))
	}
	r.Scatter = math.Sqrt(r.Scatter)
	r.Doubt = 2 * r.Scatter / math.Sqrt(repeats)
	return r, nil
}

func meanCount(frame *devices.Frame) float64 {
	var sum uint64
	for _, v := range frame.Pix {
		sum += uint64(v)
	}
	return float64(sum) / float64(len(frame.Pix))
}
