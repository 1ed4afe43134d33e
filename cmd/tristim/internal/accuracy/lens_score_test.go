package accuracy

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/raster"
)

// sceneScore is CIEDE2000 over the pixels of true L* 30 or more, and over the dark ones, of L* 10 to 30.
type sceneScore struct{ mean, p99, darkMean float64 }

// scoreScene is [score] against the truth under whichever Gaussian blur, up to 1.6 px, suits the image best,
// so that colour fringes count and even softness does not.
func scoreScene(t *testing.T, truth, got *raster.Image, plate raster.Region) sceneScore {
	t.Helper()
	white := meanOf(truth, plate)
	measured := labMeans(got, 0, white)
	var want []colorimetry.Lab
	nearest := math.Inf(1)
	for _, sigma := range append(colorimetry.Grid(0.5, 1.6, 0.1), 0) {
		candidate := labMeans(truth, sigma, white)
		var distance float64
		for i, c := range candidate {
			distance += math.Abs(c[0]-measured[i][0]) + math.Abs(c[1]-measured[i][1]) + math.Abs(c[2]-measured[i][2])
		}
		if distance < nearest {
			want, nearest = candidate, distance
		}
	}
	var light, dark []float64
	for i, c := range want {
		if c[0] >= 30 {
			light = append(light, colorimetry.DeltaE00(c, measured[i]))
		} else if c[0] >= 10 {
			dark = append(dark, colorimetry.DeltaE00(c, measured[i]))
		}
	}
	return sceneScore{mean: stat.Mean(light, nil), p99: robust.Quantile(light, 0.99), darkMean: stat.Mean(dark, nil)}
}

// labMeans returns the CIELAB of the 5x5 means of a blurred image, for the pixels over 12 from its border.
func labMeans(img *raster.Image, sigma float64, white colorimetry.XYZ) (colours []colorimetry.Lab) {
	const border, reach = 12, 9
	var taps [2*reach + 1]float32
	var total float32
	for i := 2; i < len(taps)-2; i++ {
		weight := float32(math.Exp(-0.5 * math.Pow(float64(i-reach)/max(sigma, 1e-3), 2)))
		for k := i - 2; k <= i+2; k++ {
			taps[k] += weight
			total += weight
		}
	}
	columns := make([]float32, 3*img.Width)
	for y := border; y < img.Height-border; y++ {
		clear(columns)
		for k, tap := range taps {
			for i, v := range img.Row(y - reach + k) {
				columns[i] += tap / total * v
			}
		}
		for x := border; x < img.Width-border; x++ {
			var mean colorimetry.XYZ
			for k, tap := range taps {
				mean = mean.Add(colorimetry.FromPixel(columns[3*(x-reach+k):]).Scale(float64(tap / total)))
			}
			colours = append(colours, mean.Lab(white))
		}
	}
	return colours
}
