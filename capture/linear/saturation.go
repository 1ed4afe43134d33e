package linear

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/warn"
)

// fullScales are the highest counts of sensors of 8 to 16 bits, stored in the low or the high bits of a word.
var fullScales = []float64{255, 1023, 4095, 16383, 65535, 255 << 8, 1023 << 6, 4095 << 4, 16383 << 2}

// clipMargin is the share of the saturation count from which a pixel is taken to be clipped.
// A mean of frames falls just short of that count when only some of them clipped.
const clipMargin = 0.995

// clipLevel returns the count from which a pixel is clipped.
func clipLevel(saturation float64) float32 {
	if saturation == 0 {
		return math.MaxFloat32
	}
	return float32(clipMargin * saturation)
}

// findSaturation returns the manifest's saturation, or else the lowest in the light frames' headers, or else their
// highest count if that is some sensor's full scale, or else the highest that the files can hold.
func findSaturation(ctx context.Context, shoot *capture.Shoot, frames *frameSet, report *Report) (float64, error) {
	var lights []*frame
	storable, stated := math.Inf(1), math.Inf(1)
	for _, entry := range shoot.Frames {
		f := frames.of(entry)
		if entry.Kind == capture.Light {
			lights = append(lights, f)
			info := f.Info()
			if info.MaxValue > 0 {
				storable = min(storable, info.MaxValue)
			}
			if info.Saturation > 0 {
				stated = min(stated, info.Saturation)
			}
		}
	}
	if shoot.Saturation > 0 {
		return min(shoot.Saturation, storable), nil
	}
	if !math.IsInf(stated, 1) {
		return min(stated, storable), nil
	}
	peaks := make([]peak, len(lights))
	err := parallel.Each(ctx, len(lights), func(i int) (err error) {
		peaks[i], err = findPeak(frames, lights[i])
		return err
	})
	if err != nil {
		return 0, err
	}
	top := slices.MaxFunc(peaks, func(a, b peak) int { return cmp.Or(cmp.Compare(a.count, b.count), a.pixels-b.pixels) })
	if slices.Contains(fullScales, float64(top.count)) {
		return float64(top.count), nil
	}
	const minPlateauPixels = 100
	if top.pixels >= minPlateauPixels {
		report.add(warn.Caution("saturation-unknown",
			"%d pixels of %s share the highest count, %g; if the sensor clips there, say saturation: %[3]g in %s",
			top.pixels, top.path, top.count, capture.ManifestName))
	}
	if math.IsInf(storable, 1) {
		return 0, nil
	}
	return storable, nil
}

// peak is a frame's highest count and the number of pixels that have it.
type peak struct {
	path   string
	count  float32
	pixels int
}

func findPeak(frames *frameSet, f *frame) (peak, error) {
	w := frames.newWindow(chunkRows, 1)
	top := peak{path: f.path}
	for y := range frames.height {
		row := w.row(f, y)
		for x := 0; ; x++ {
			x = kernel.NextOutside(row, x, -math.MaxFloat32, top.count)
			if x == len(row) {
				break
			}
			if row[x] > top.count {
				top.count, top.pixels = row[x], 0
			}
			top.pixels++
		}
	}
	return top, w.err
}
