package calibrate

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
)

func TestSwappedNeighbouringBandsAreFoundEvenInUnevenLight(t *testing.T) {
	peaks := []float64{430, 450, 475, 500, 520, 545, 570, 600, 630, 660}
	_, reflectances := colorimetry.ColorChecker()
	for _, width := range []float64{4, 10, 20, 30, 50} {
		m := checkerSeenBy(t, bells(width, peaks...))
		for i := range m.Patches {
			m.Patches[i].Reflectance = reflectances[i]
			floats.Scale(1-0.1*float64(i%6), m.Patches[i].Response)
		}
		for i, peak := range peaks {
			m.Filters[i] = fmt.Sprint(peak)
		}
		expect.Equal(t, "warnings with the right names", len(misnamedFilters(m)), 0)
		if width > 20 {
			continue // neighbours that overlap so much are not always told apart
		}
		for i := 1; i < len(peaks); i++ {
			swap := func() { m.Filters[i-1], m.Filters[i] = m.Filters[i], m.Filters[i-1] }
			swap()
			expect.Equal(t, fmt.Sprintf("warnings for %v, of sigma %g", m.Filters, width), len(misnamedFilters(m)), 1)
			swap()
		}
	}
}
