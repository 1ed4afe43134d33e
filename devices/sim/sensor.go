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
func (s *scene) countRates(ctx context.Context, o Options, path int, lens optics) (*raster.Image, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if kept := s.rates[path]; kept.image != nil && kept.optics == lens {
		return kept.image, nil
	}
	response := sensitivity(path)
	rates, err := s.render(ctx, newView(o.Width, o.Height, lens.moved), 1, func(radiance curve) []float32 {
		return []float32{float32(responsivity * integral(func(nm float64) float64 { return radiance.at(nm) * response.at(nm) }))}
	})
	if err == nil && lens.blur > 0 {
		rates, err = defocus(ctx, rates, lens.blur)
	}
	if err != nil {
		return nil, err
	}
	var scattered *veil
	if lens.glare.share > 0 {
		scattered = newVeil(rates, lens.glare, o)
	}
	err = eachRow(ctx, o.Height, func(y int) { applyUnevenness(rates.Row(y), y, o, float32(lens.glare.share), scattered) })
	if err != nil {
		return nil, err
	}
	s.rates[path] = rendering{optics: lens, image: rates}
	return rates, nil
}

// falloff returns the factor by which vignetting divides the light at a place in the image.
func falloff(p vec, o Options) float32 {
	axis := vec{float64(o.Width-1) / 2, float64(o.Height-1) / 2}
	tangent := p.minus(axis).times(cornerTangent / axis.length())
	secantSquared := float32(1 + tangent.dot(tangent))
	return secantSquared * secantSquared
}

// applyUnevenness multiplies a row by the lens's vignetting and by each pixel's own sensitivity. Between the two,
// the share lost to glare gives way to the veil, if there is one.
func applyUnevenness(row []float32, y int, o Options, lost float32, scattered *veil) {
	random, normal := newStream(o.Seed, pixelResponse, uint64(y)), normalQuantiles()
	for x := range row {
		sensitivity := 1 + responseSpread*normal.draw(&random)
		row[x] *= sensitivity / falloff(vec{float64(x), float64(y)}, o)
		if scattered != nil {
			row[x] = (1-lost)*row[x] + sensitivity*scattered.at(x, y)
		}
	}
}

// readout is how a frame is read.
type readout struct {
	// light is the seconds of exposure times the lamp's level.
	light, seconds float32
	sag            float32
}

// readRow fills a row of a frame.
func (r readout) readRow(counts []uint16, rates []float32, hot []hotPixel, random stream) {
	normal, dark := normalQuantiles(), darkCurrent*r.seconds
	for x, rate := range rates {
		counts[x] = digitise(r.respond(rate*r.light+dark), normal.draw(&random))
	}
	for _, h := range hot {
		counts[h.x] = digitise(r.respond(rates[h.x]*r.light+h.current*r.seconds), normal.draw(&random))
	}
}

// respond returns the signal for a charge, both in counts. It sags because the node that holds the charge gains
// capacitance as it fills.
func (r readout) respond(charge float32) float32 {
	if r.sag == 0 {
		return charge
	}
	return charge / (1 + r.sag*charge*(1.0/(saturation-blackOffset)))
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
