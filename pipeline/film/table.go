package film

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/parallel"
)

const (
	tableStep      = 0.05 // in integral density
	wavelengthStep = 2    // nm
	// maxLogXYZ keeps XYZ within float32.
	maxLogXYZ = 80
)

var d65Weights = sync.OnceValues(func() ([]float64, colorimetry.Weights) {
	d65, _ := colorimetry.Illuminant("D65") // built in
	wavelengths := colorimetry.Grid(colorimetry.FirstWavelength, colorimetry.LastWavelength, wavelengthStep)
	return wavelengths, colorimetry.CIE1931.Weights(wavelengths, d65)
})

// table holds ln X, ln Y and ln Z on a cube of integral densities, in which they are nearly linear.
// It spares each pixel a sum over the spectrum.
type table struct {
	first float64 // the least integral density
	side  int
	nodes [][3]float32 // blue varies fastest
}

func (f *Film) tabulate(ctx context.Context) (*table, error) {
	integral := f.curves[0].integral
	side := int((integral[len(integral)-1]-integral[0])/tableStep) + 2
	t := &table{first: integral[0], side: side, nodes: make([][3]float32, side*side*side)}
	red, green, blue := f.layers(t, 0), f.layers(t, 1), f.layers(t, 2)
	_, weights := d65Weights()
	return t, parallel.Each(ctx, side, func(r int) error {
		behind := make(colorimetry.Weights, len(weights))
		for g := range side {
			for i, w := range weights {
				behind[i] = w.Scale(red[r][i] * green[g][i])
			}
			for b := range side {
				for c, v := range behind.Apply(blue[b]) {
					logarithm := math.Log(v)
					if !(math.Abs(logarithm) < maxLogXYZ) {
						return errors.New("the film's matrix and dyes give colours too extreme to store: check their scales")
					}
					t.nodes[(r*side+g)*side+b][c] = float32(logarithm)
				}
			}
		}
		return nil
	})
}

// layers returns, for each node on one channel's axis, that channel's factor of the transmittance.
func (f *Film) layers(t *table, channel int) [][]float64 {
	wavelengths, _ := d65Weights()
	layers := make([][]float64, t.side)
	for i := range layers {
		var densities colorimetry.XYZ
		densities[channel] = t.first + float64(i)*tableStep
		layers[i] = colorimetry.Tabulate(wavelengths, f.transmittance(f.matrix.Apply(densities))).Values
	}
	return layers
}

// lookUp fills xyz by trilinear interpolation, for integral densities on the film curve.
func (t *table) lookUp(red, green, blue float64, xyz []float32) {
	r, alongR := t.locate(red)
	g, alongG := t.locate(green)
	b, alongB := t.locate(blue)
	near := t.nodes[(r*t.side+g)*t.side+b:]
	far := near[t.side*t.side:]
	n0, n1, f0, f1 := near[:2], near[t.side:][:2], far[:2], far[t.side:][:2]
	for c := range 3 {
		low := mix(mix(n0[0][c], n0[1][c], alongB), mix(n1[0][c], n1[1][c], alongB), alongG)
		high := mix(mix(f0[0][c], f0[1][c], alongB), mix(f1[0][c], f1[1][c], alongB), alongG)
		xyz[c] = float32(math.Exp(float64(mix(low, high, alongR))))
	}
}

func (t *table) locate(density float64) (node int, fraction float32) {
	position := (density - t.first) * (1 / tableStep)
	node = min(int(position), t.side-2)
	return node, float32(position - float64(node))
}

func mix(a, b, t float32) float32 { return a + t*(b-a) }
