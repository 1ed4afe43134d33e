package sim

import (
	"context"
	"math"

	"github.com/tristim/tristim/raster"
)

// defocus returns an image of one channel under a Gaussian blur of sigma pixels. Its edges continue beyond the frame.
func defocus(ctx context.Context, image *raster.Image, sigma float64) (*raster.Image, error) {
	weights := gaussianWeights(sigma)
	reach := len(weights) / 2
	blurred := raster.New(image.Width, image.Height, 1)
	err := eachRow(ctx, image.Height, func(y int) {
		padded := make([]float32, image.Width+2*reach)
		inside := padded[reach : reach+image.Width]
		for i, weight := range weights {
			addScaled(inside, image.Row(min(max(y+i-reach, 0), image.Height-1)), weight)
		}
		for i := range reach {
			padded[i] = inside[0]
			padded[len(padded)-1-i] = inside[len(inside)-1]
		}
		for i, weight := range weights {
			addScaled(blurred.Row(y), padded[i:], weight)
		}
	})
	return blurred, err
}

// gaussianWeights samples a Gaussian at whole pixels, out to 3.5 standard deviations. They add up to 1.
func gaussianWeights(sigma float64) []float32 {
	reach := int(math.Ceil(3.5 * sigma))
	weights := make([]float32, 2*reach+1)
	var sum float32
	for i := range weights {
		t := float64(i-reach) / sigma
		weights[i] = float32(math.Exp(-t * t / 2))
		sum += weights[i]
	}
	for i := range weights {
		weights[i] /= sum
	}
	return weights
}

func addScaled(sum, row []float32, weight float32) {
	for x, value := range row[:len(sum)] {
		sum[x] += weight * value
	}
}
