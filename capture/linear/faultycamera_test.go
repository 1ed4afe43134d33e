package linear

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster/tiff"
)

// faultyCamera renders frames with glare and a curved response. It convolves at full size by FFT, as the product does not.
type faultyCamera struct {
	width, height int
	// glare is the light at a distance from a point, over its direct light; nil for none.
	glare func(radius float64) float64
	// reads returns the level that the sensor reads for a linear one, both from 0 to 1; nil for a linear sensor.
	reads      func(level float64) float64
	saturation float64
	noiseless  bool
}

func powerLaw(core, power, share float64) func(float64) float64 {
	return func(r float64) float64 {
		return share * (power - 2) / (2 * math.Pi * core * core) * math.Pow(1+r*r/(core*core), -power/2)
	}
}

func haloAndVeil(sigma, share, veil float64) func(float64) float64 {
	return func(r float64) float64 { return share/(2*math.Pi*sigma*sigma)*math.Exp(-r*r/(2*sigma*sigma)) + veil }
}

func sagging(sag, power float64) func(float64) float64 {
	return func(level float64) float64 { return level * (1 - sag*math.Pow(min(level, 1.2), power)) }
}

// irradiance returns the light on each pixel: the scene, vignetted to a half in the corners, and the glare of that.
func (c faultyCamera) irradiance(scene field) []float64 {
	light := make([]float64, c.width*c.height)
	for i := range light {
		x, y := float64(i%c.width), float64(i/c.width)
		u, v := 2*x/float64(c.width)-1, 2*y/float64(c.height)-1
		light[i] = scene(x, y) * (1 - (u*u+v*v)/4)
	}
	if c.glare == nil {
		return light
	}
	w, h := 2*c.width, 2*c.height
	picture, spread := make([]complex128, w*h), make([]complex128, w*h)
	for i := range spread {
		x, y := i%w, i/w
		spread[i] = complex(c.glare(math.Hypot(float64(min(x, w-x)), float64(min(y, h-y)))), 0)
		if x < c.width && y < c.height {
			picture[i] = complex(light[y*c.width+x], 0)
		}
	}
	transform(picture, w, (*fourier.CmplxFFT).Coefficients)
	transform(spread, w, (*fourier.CmplxFFT).Coefficients)
	for i := range picture {
		picture[i] *= spread[i]
	}
	transform(picture, w, (*fourier.CmplxFFT).Sequence)
	for i := range light {
		light[i] += real(picture[i/c.width*w+i%c.width]) / float64(w*h)
	}
	return light
}

func transform(values []complex128, width int, along func(fft *fourier.CmplxFFT, dst, src []complex128) []complex128) {
	column := make([]complex128, len(values)/width)
	rows, columns := fourier.NewCmplxFFT(width), fourier.NewCmplxFFT(len(column))
	for y := range column {
		along(rows, values[y*width:][:width], values[y*width:][:width])
	}
	for x := range width {
		for y := range column {
			column[y] = values[y*width+x]
		}
		for y, v := range along(columns, column, column) {
			values[y*width+x] = v
		}
	}
}

// shoot returns a shoot through filter R of a scene, in full scales a second, with darks and a flat.
// Unless the camera is noiseless, its shutter errs by up to 3 %.
func (c faultyCamera) shoot(t *testing.T, scene field, exposures ...float64) *capture.Shoot {
	t.Helper()
	const fullWell, readNoise, darkCurrent = 20_000, 4, 1e-6 // electrons, and full scales a second
	shoot := &capture.Shoot{Dir: t.TempDir(), Manifest: capture.Manifest{Saturation: c.saturation, Align: new(false)}}
	random := rand.New(rand.NewPCG(uint64(c.width), uint64(len(exposures))))
	add := func(kind capture.FrameKind, filter string, exposure float64, light []float64, framesAveraged float64) {
		open, noise := exposure*(0.97+0.06*random.Float64()), 1/math.Sqrt(framesAveraged)
		if c.noiseless {
			open, noise = exposure, 0
		}
		pix := make([]uint16, len(light))
		for i := range pix {
			level := max(light[i], 0)*open + darkCurrent*exposure
			level += noise * random.NormFloat64() * math.Sqrt(level*fullWell+readNoise*readNoise) / fullWell
			if c.reads != nil && level > 0 {
				level = c.reads(level)
			}
			pix[i] = uint16(min(math.Round(math.Round(0.012*c.saturation)+level*c.saturation), c.saturation))
		}
		entry := capture.Frame{File: fmt.Sprint(len(shoot.Frames), ".tif"), Kind: kind, Filter: filter, Exposure: capture.Seconds(exposure)}
		expect.NoError(t, tiff.WriteGrey16(shoot.Path(entry.File), c.width, c.height, pix))
		shoot.Frames = append(shoot.Frames, entry)
	}
	light := c.irradiance(scene)
	for _, exposure := range exposures {
		add(capture.Light, "R", exposure, light, 1)
	}
	add(capture.Flat, "R", 1, c.irradiance(level(0.7)), 16)
	clear(light)
	add(capture.Dark, "", exposures[0]/2, light, 16)
	add(capture.Dark, "", exposures[len(exposures)-1], light, 16)
	return shoot
}

// disc is a lamp whose edge is blurred by a Gaussian. It fills 0.7 of the scale in a second.
func disc(centreX, centreY, radius, blur float64) field {
	return func(x, y float64) float64 {
		return 0.35 * math.Erfc((math.Hypot(x-centreX, y-centreY)-radius)/(blur*math.Sqrt2))
	}
}

func bracket(step float64, frames int) []float64 {
	exposures := []float64{1}
	for len(exposures) < frames {
		exposures = append(exposures, step*exposures[len(exposures)-1])
	}
	return exposures
}
