package colorimetry

import (
	"math"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func TestAnAdaptationIsNeverSilentlySkipped(t *testing.T) {
	matrix := func(a Adaptation) Matrix { return a.Matrix(D65(), D50()) }
	expect.Equal(t, "in another case", matrix("Von-Kries"), matrix(VonKries))
	expect.Equal(t, "the zero value", matrix(""), matrix(Bradford))
	expect.Equal(t, "an unknown name gives NaN", math.IsNaN(matrix("cat02").Apply(D65())[1]), true)
}
