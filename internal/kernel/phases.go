package kernel

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"
)

// phases is the number of steps into which the way from one pixel to the next is cut.
const phases = 1024

// phaseTable holds the interpolation weights for each of those steps, both ends included.
type phaseTable [phases + 1][Taps]float32

func (t *phaseTable) at(fraction float32) *[Taps]float32 {
	return &t[min(max(int(fraction*phases+0.5), 0), phases)]
}

// phaseWeights designs, for each fraction, the filter that is nearest in least squares to a pure delay over the lower
// 60 % of the frequencies, among those that are exact for quadratics. The matrix takes differences of like channels,
// so the usual cubic and Lanczos kernels, which blur or delay a shifted channel a little, leave colour fringes.
var phaseWeights = sync.OnceValue(func() *phaseTable {
	const band, moments = 0.6, 3
	sinc := func(x float64) float64 {
		if x == 0 {
			return 1
		}
		return math.Sin(math.Pi*band*x) / (math.Pi * band * x)
	}
	position := func(tap int) float64 { return float64(tap - (Taps/2 - 1)) }
	system, right := mat.NewDense(Taps+moments, Taps+moments, nil), mat.NewDense(Taps+moments, phases+1, nil)
	for tap := range Taps {
		for other := range Taps {
			system.Set(tap, other, sinc(float64(tap-other)))
		}
		for m := range moments {
			system.Set(tap, Taps+m, math.Pow(position(tap), float64(m)))
			system.Set(Taps+m, tap, math.Pow(position(tap), float64(m)))
		}
	}
	right.Apply(func(row, phase int, _ float64) float64 {
		fraction := float64(phase) / phases
		if row < Taps {
			return sinc(position(row) - fraction)
		}
		return math.Pow(fraction, float64(row-Taps))
	}, right)
	var weights mat.Dense
	if err := weights.Solve(system, right); err != nil {
		panic(err) // the system is a constant
	}
	var table phaseTable
	for phase := range table {
		for tap := range Taps {
			table[phase][tap] = float32(weights.At(tap, phase))
		}
	}
	return &table
})
