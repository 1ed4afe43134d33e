package look

import (
	"math"
	"sync"

	"github.com/tristim/tristim/colorimetry"
)

// toRGB takes relative colours to linear BT.709.
var toRGB = func() colorimetry.Matrix {
	white := colorimetry.SRGB().White.XYZ(1)
	return colorimetry.SRGB().ToXYZ().Inverse().Mul(colorimetry.Diagonal(white[0], white[1], white[2]))
}()

// ray is the colours of one L* and hue. CIELAB's f(X) and f(Z) move from f(Y) by dx and dz for each unit of chroma.
type ray struct {
	y, fy, dx, dz float64
}

func newRay(y, lightness, cos, sin float64) ray {
	return ray{y: y, fy: (lightness + 16) / 116, dx: cos / 500, dz: -sin / 200}
}

// ray returns the ray through a pixel, and its chroma.
func (r *rows) ray(x int) (ray, float64) {
	a, b := float64(r.lab[1][x]), float64(r.lab[2][x])
	chroma := math.Sqrt(a*a + b*b)
	perChroma := 1 / max(chroma, 1e-30)
	return newRay(float64(r.relative[1][x]), float64(r.lab[0][x]), a*perChroma, b*perChroma), chroma
}

// expand is the inverse of CIELAB's f, with its slope.
func expand(f float64) (value, slope float64) {
	const knee = 6.0 / 29
	if f > knee {
		return f * f * f, 3 * f * f
	}
	return 3 * knee * knee * (f - 4.0/29), 3 * knee * knee
}

func (r ray) at(chroma float64) colorimetry.XYZ {
	x, _ := expand(r.fy + chroma*r.dx)
	z, _ := expand(r.fy + chroma*r.dz)
	return colorimetry.XYZ{x, r.y, z}
}

// inside reports whether a relative colour is within BT.709, give or take the rounding of float32.
func inside(c colorimetry.XYZ) bool {
	const rounding = 2e-6
	rgb := toRGB.Apply(c)
	return rgb[0] >= -rounding && rgb[1] >= -rounding && rgb[2] >= -rounding &&
		rgb[0] <= 1+rounding && rgb[1] <= 1+rounding && rgb[2] <= 1+rounding
}

// exit bisects between a chroma inside BT.709 and one outside, and returns one just inside.
func (r ray) exit(in, out float64) float64 {
	for out-in > 1e-5*out && out > 1e-9 {
		middle := (in + out) / 2
		if inside(r.at(middle)) {
			in = middle
		} else {
			out = middle
		}
	}
	return in
}

// beyondAnyChroma is above that of BT.709's blue.
const beyondAnyChroma = 140

// reenters reports whether the ray could leave BT.709 and come back, as some near its yellow corner do.
func (r ray) reenters() bool {
	const lowest = (92.0 + 16) / 116
	cos := 500 * r.dx
	return r.fy > lowest && r.dz < 0 && cos < -0.1 && cos > -0.26 // hues of 96° to 105°
}

// lastExit is the highest chroma that is inside BT.709, found by steps down from above the yellow corner.
func (r ray) lastExit() float64 {
	const aboveYellow, step = 100, 1
	chroma := float64(aboveYellow)
	for chroma > 0 && !inside(r.at(chroma)) {
		chroma -= step
	}
	return r.exit(chroma, chroma+step)
}

// boundary returns Ck, the highest chroma of BT.709 on the ray, whose L* must be between 0 and 100.
// From a tabulated guess, it steps to the nearest face of the RGB cube, taking the faces as flat.
func (r ray) boundary(guesses *guessTable) float64 {
	const maxSteps, settled = 6, 2e-3 // the error after the last step is about the square of that step
	if r.reenters() {
		return r.lastExit()
	}
	chroma := guesses.near(r)
	for range maxSteps {
		x, slopeX := expand(r.fy + chroma*r.dx)
		z, slopeZ := expand(r.fy + chroma*r.dz)
		slopeX, slopeZ = slopeX*r.dx, slopeZ*r.dz
		step := math.Inf(1)
		for i := range toRGB {
			row := &toRGB[i]
			room, slope := row[0]*x+row[1]*r.y+row[2]*z, row[0]*slopeX+row[2]*slopeZ
			if slope > 0 {
				room = 1 - room
			}
			s := room / math.Abs(slope)
			if s < step {
				step = s
			}
		}
		chroma += step
		if math.Abs(step) < settled*chroma {
			return chroma
		}
	}
	return r.exit(0, beyondAnyChroma)
}

// guessTable holds rough boundaries by whole L*, by the sign of b*, and by the cosine of the hue.
type guessTable [100][2][cosineSteps]float32

const cosineSteps = 48

func (t *guessTable) near(r ray) float64 {
	half := 0
	if r.dz > 0 {
		half = 1
	}
	return float64(t[min(max(int(116*r.fy-16), 0), 99)][half][min(max(int((500*r.dx+1)*cosineSteps/2), 0), cosineSteps-1)])
}

var guesses = sync.OnceValue(func() *guessTable {
	var t guessTable
	for level := range t {
		lightness := float64(level) + 0.5
		y, _ := expand((lightness + 16) / 116)
		for i := range 2 * cosineSteps {
			half, step := i/cosineSteps, i%cosineSteps
			cos := (float64(step)+0.5)*2/cosineSteps - 1
			t[level][half][step] = float32(newRay(y, lightness, cos, float64(1-2*half)*math.Sqrt(1-cos*cos)).exit(0, beyondAnyChroma))
		}
	}
	return &t
})
