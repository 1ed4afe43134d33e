package sim

import (
	"context"
	"math"

	"github.com/tristim/tristim/raster"
)

const (
	saturation        = 1<<14 - 1
	blackOffset       = 256   // counts
	electronsPerCount = 4     // so that the well holds about 64,000
	readNoise         = 2     // counts, root mean square
	darkCurrent       = 30    // counts a second
	responseSpread    = 0.005 // relative standard deviation of the pixels' sensitivities
	hotShare          = 1e-4  // of all pixels
	// responsivity is the counts a second on the axis for 1 W/(sr m²) at the sensor's best wavelength.
	responsivity = 1.5e6
	// cornerTangent is the tangent of the field angle in a corner, where the cos⁴ law leaves 79 % of the light.
	cornerTangent = 0.35
)

// hotPixel has a dark current of its own, in counts a second.
type hotPixel struct {
	x       int
	current float32
}

// newHotPixels returns the hot pixels of each row.
func newHotPixels(o Options) [][]hotPixel {
	random := newStream(o.Seed, hotPixels)
	rows := make([][]hotPixel, o.Height)
	for range int(math.Ceil(hotShare * float64(o.Width*o.Height))) {
		x, y := int(random.uniform()*float64(o.Width)), int(random.uniform()*float64(o.Height))
		rows[y] = append(rows[y], hotPixel{x, float32(2000 * math.Pow(20, random.uniform()))})
	}
	return rows
}

// countRates returns the noiseless counts a second that a scene makes through a filter or openPath.
func (s *scene) countRates(ctx context.Context, o Options, path int) (*raster.Image, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.rates[path] != nil {
		return s.rates[path], nil
	}
	var moved displacement
	if path != openPath {
		moved = filters[path].displacement
	}
	response := sensitivity(path)
	rates, err := s.render(ctx, newView(o.Width, o.Height, moved), 1, func(radiance curve) []float32 {
		return []float32{float32(responsivity * integral(func(nm float64) float64 { return radiance.at(nm) * response.at(nm) }))}
	})
	if err != nil {
		return nil, err
	}
	if err := eachRow(ctx, o.Height, func(y int) { applyUnevenness(rates.Row(y), y, o) }); err != nil {
		return nil, err
	}
	s.rates[path] = rates
	return rates, nil
}

// applyUnevenness multiplies a row by the lens's vignetting and by each pixel's own sensitivity.
func applyUnevenness(row []float32, y int, o Options) {
	random, normal := newStream(o.Seed, pixelResponse, uint64(y)), normalQuantiles()
	axis := vec{float64(o.Width-1) / 2, float64(o.Height-1) / 2}
	toTangent := cornerTangent / axis.length()
	for x := range row {
		tangent := vec{float64(x), float64(y)}.minus(axis).times(toTangent)
		secantSquared := float32(1 + tangent.dot(tangent))
		row[x] *= (1 + responseSpread*normal.draw(&random)) / (secantSquared * secantSquared)
	}
}

// readRow fills a row of a frame. light is the seconds of exposure times the lamp's level.
func readRow(counts []uint16, rates []float32, hot []hotPixel, light, seconds float32, random stream) {
	normal, dark := normalQuantiles(), darkCurrent*seconds
	for x, rate := range rates {
		counts[x] = digitise(rate*light+dark, normal.draw(&random))
	}
	for _, h := range hot {
		counts[h.x] = digitise(rates[h.x]*light+h.current*seconds, normal.draw(&random))
	}
}

// digitise returns the count for a mean signal, in counts, and a standard normal deviate.
// Shot noise is normal, with the variance of the Poisson distribution of the electrons.
func digitise(signal, deviate float32) uint16 {
	noise := float32(math.Sqrt(float64(signal*(1.0/electronsPerCount) + readNoise*readNoise)))
	count := blackOffset + 0.5 + signal + noise*deviate
	if count >= saturation {
		return saturation
	}
	return uint16(count)
}
