package kernel

import (
	"fmt"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func TestGaussianHasTheVarianceAskedFor(t *testing.T) {
	for _, variance := range []float64{0, 0.003, 0.1, 0.5, 2.25, 30} {
		taps := Gaussian(variance)
		var sum, moment float64
		for i, tap := range taps {
			distance := float64(i - len(taps)/2)
			sum += float64(tap)
			moment += distance * distance * float64(tap)
		}
		expect.Near(t, fmt.Sprint("sum at ", variance), sum, 1, 1e-6)
		expect.Near(t, fmt.Sprint("variance at ", variance), moment, variance, 1e-5*(1+variance))
	}
}
