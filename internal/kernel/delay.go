package kernel

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"
)

// powers is the number of coefficients of a weight's polynomial.
const powers = 6

// weightPolynomials give the weights of the first three taps, by rising powers of the position's distance from the
// middle between the third and fourth. The other three mirror them.
type weightPolynomials = [Taps / 2][powers]float32

// delayWeights designs, for a few positions, the filter that is nearest in least squares to a pure delay over the lower
// 60 % of the frequencies, among those that are exact for quadratics; and joins those by polynomials. The calibration
// takes differences of like channels, so the usual cubic and Lanczos kernels, which blur or delay a shifted channel a
// little, leave colour fringes.
var delayWeights = sync.OnceValue(func() *weightPolynomials {
	const band, moments = 0.6, 3
	sinc := func(x float64) float64 {
		if math.Abs(x) < 1e-9 {
			return 1
		}
		return math.Sin(math.Pi*band*x) / (math.Pi * band * x)
	}
	tapAt := func(tap int) float64 { return float64(tap) - (Taps-1)/2.0 }
	// Chebyshev's points, which include the two pixels themselves.
	nodeAt := func(node int) float64 { return math.Cos(math.Pi*float64(node)/(powers-1)) / 2 }
	// response is the condition of a row, for a unit sample at a position.
	response := func(row int, position float64) float64 {
		if row < Taps {
			return sinc(tapAt(row) - position)
		}
		return math.Pow(position, float64(row-Taps))
	}
	system := tabulate(Taps+moments, Taps+moments, func(row, column int) float64 {
		if min(row, column) >= Taps {
			return 0
		}
		return response(max(row, column), tapAt(min(row, column)))
	})
	atNodes := solve(system, tabulate(Taps+moments, powers, func(row, node int) float64 { return response(row, nodeAt(node)) }))
	coefficients := solve(tabulate(powers, powers, func(node, power int) float64 { return math.Pow(nodeAt(node), float64(power)) }), atNodes.T())

	var weights weightPolynomials
	for tap := range weights {
		for power := range powers {
			weights[tap][power] = float32(coefficients.At(power, tap))
		}
	}
	return &weights
})

func tabulate(rows, columns int, at func(row, column int) float64) *mat.Dense {
	m := mat.NewDense(rows, columns, nil)
	m.Apply(func(row, column int, _ float64) float64 { return at(row, column) }, m)
	return m
}

func solve(a, b mat.Matrix) *mat.Dense {
	var x mat.Dense
	if err := x.Solve(a, b); err != nil {
		panic(err) // the systems are constants
	}
	return &x
}
