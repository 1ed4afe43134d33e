package accuracy

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/importop"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/tiff"
	"github.com/tristim/tristim/spectral"
)

// The chart's patches, in the sensor's pixels.
const (
	patchPitch, patchSide, chartMargin = 72, 60, 60
	sensorWidth, sensorHeight          = 6*patchPitch + 2*chartMargin, 4*patchPitch + 2*chartMargin
)

// bayerCounts are those of a reflectance under D65 in a camera's red, green and blue, behind a filter.
func bayerCounts(t *testing.T, reflectance, filter func(nm float64) float64) (counts [3]float64) {
	light, err := colorimetry.Illuminant("D65")
	expect.NoError(t, err)
	for i, peak := range []float64{600, 535, 455} {
		for _, nm := range colorimetry.Grid(400, 700, 5) {
			counts[i] += 6 * light.At(nm) * reflectance(nm) * filter(nm) * math.Exp(-(nm-peak)*(nm-peak)/(48*48))
		}
	}
	return counts
}

// writeBayerDNG writes a GRBG sensor with a black level for each of its four places, behind a lens that vignettes.
func writeBayerDNG(t *testing.T, path string, countsAt func(x, y int) [3]float64) {
	colours, blacks := []byte{1, 0, 2, 1}, []uint16{500, 300, 900, 540}
	counts := make([]uint16, sensorWidth*sensorHeight)
	for i := range counts {
		x, y := i%sensorWidth, i/sensorWidth
		place := 2*(y%2) + x%2
		radius := math.Hypot(float64(x-sensorWidth/2), float64(y-sensorHeight/2)) / 340
		vignetting := 1 - 0.3*radius*radius
		counts[i] = blacks[place] + uint16(math.Round(vignetting*countsAt(x, y)[colours[place]]))
	}
	const maker, model, patternSize, pattern, dngVersion, blackSize, blackLevel, whiteLevel = 271, 272, 33421, 33422, 50706, 50713, 50714, 50717
	expect.NoError(t, tiff.WriteGrey16(path, sensorWidth, sensorHeight, counts,
		tiff.Shorts(tiff.TagPhotometric, uint16(tiff.ColorFilter)), tiff.Text(maker, "Maker"), tiff.Text(model, "Model"),
		tiff.Shorts(patternSize, 2, 2), tiff.Bytes(pattern, colours), tiff.Bytes(dngVersion, []byte{1, 4, 0, 0}),
		tiff.Shorts(blackSize, 2, 2), tiff.Shorts(blackLevel, blacks...), tiff.Shorts(whiteLevel, 16383),
		tiff.Rationals(tiff.TagExposureTime, 0.008)))
}

func photographChart(t *testing.T, dir, name string, patches []spectral.Sample, filter func(nm float64) float64) {
	var counts [][3]float64
	for _, patch := range patches {
		counts = append(counts, bayerCounts(t, patch.At, filter))
	}
	surround := bayerCounts(t, func(float64) float64 { return 0.015 }, filter)
	writeBayerDNG(t, filepath.Join(dir, name+".dng"), func(x, y int) [3]float64 {
		x, y = x-chartMargin, y-chartMargin
		if min(x, y) < 0 || x >= 6*patchPitch || y >= 4*patchPitch || max(x%patchPitch, y%patchPitch) >= patchSide {
			return surround
		}
		return counts[y/patchPitch*6+x/patchPitch]
	})
	flat := bayerCounts(t, func(float64) float64 { return 0.7 }, filter)
	writeBayerDNG(t, filepath.Join(dir, "flat_"+name+".dng"), func(int, int) [3]float64 { return flat })
}

// TestBayerDNG needs no program but LibRaw's. The developed patches are held against the colours of their spectra.
func TestBayerDNG(t *testing.T) {
	testenv.Program(t, "unprocessed_raw")
	layout, err := chart.ParseLayout("colorchecker24")
	expect.NoError(t, err)
	reference, _ := layout.Reference()
	light, err := colorimetry.Illuminant("D65")
	expect.NoError(t, err)
	frames := t.TempDir()
	meanError := func(filters ...string) float64 {
		request := importop.Request{Paths: []string{frames}, Output: filepath.Join(t.TempDir(), "shoot"), Charts: []string{layout.Name}}
		request.Filters, request.Manifest.Illuminant = filters, "D65"
		imported, err := importop.Run(t.Context(), request)
		expect.NoError(t, err)
		expect.Equal(t, "filters", len(imported.Filters), 3*len(filters))
		calibration := calibrateOn(t, calibrateop.Request{Shoot: imported.Shoot})
		expect.Equal(t, "patches", calibration.Patches, 24)
		img := loadXYZ(t, developWith(t, calibration, imported.Shoot))
		expect.Equal(t, "shape", img.Shape(), raster.Shape{Width: sensorWidth / 2, Height: sensorHeight / 2, Channels: 3})
		white := colorimetry.CIE1931.White(light)
		var mean float64
		for i, patch := range reference.Samples {
			inside := raster.Region{(chartMargin+i%6*patchPitch)/2 + 10, (chartMargin+i/6*patchPitch)/2 + 10, 10, 10}
			want := colorimetry.CIE1931.Reflectance(patch.Spectrum, light)
			mean += colorimetry.DeltaE00(want.Lab(white), meanOf(img, inside).Lab(white)) / 24
		}
		t.Logf("%v: mean CIEDE2000 %.2f, warnings %q", filters, mean, calibration.Warnings)
		return mean
	}
	photographChart(t, frames, "plain", reference.Samples, func(float64) float64 { return 1 })
	expect.AtMost(t, "three channels", meanError("plain"), 1)
	photographChart(t, frames, "tinted", reference.Samples, func(nm float64) float64 { return 0.55 + 0.4*math.Sin(nm/24) })
	expect.AtMost(t, "six channels", meanError("plain", "tinted"), 0.4)
}
