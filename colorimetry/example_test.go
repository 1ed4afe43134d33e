package colorimetry_test

import (
	"fmt"

	"github.com/tristim/tristim/colorimetry"
)

// The first pair of Sharma, Wu and Dalal (2005).
func ExampleDeltaE00() {
	fmt.Printf("%.4f\n", colorimetry.DeltaE00(colorimetry.Lab{50, 2.6772, -79.7751}, colorimetry.Lab{50, 0, -82.7485}))
	// Output: 2.0425
}

func ExampleAdaptation_Matrix() {
	toD50 := colorimetry.Bradford.Matrix(colorimetry.D65(), colorimetry.D50())
	fmt.Printf("%.1f\n", toD50.Apply(colorimetry.D65()))
	// Output: [96.4 100.0 82.5]
}
