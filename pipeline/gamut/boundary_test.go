package gamut

import (
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

// prism has one chroma in every cell of its levels, so its volume goes as levels times chroma squared.
func prism(levels int, chroma float64) Boundary {
	b := make(Boundary, levels)
	for level := range b {
		for hue := range Hues {
			b[level][hue] = chroma
		}
	}
	return b
}

func TestEfficiencyCountsOnlyLightnessUpTo95(t *testing.T) {
	const levelsTo95, levelsTo150 = 19, 30
	optimal := prism(levelsTo95, 80)
	expect.Near(t, "half the chroma", prism(levelsTo95, 40).Efficiency(optimal), 25, 1e-9)
	expect.Near(t, "half the chroma, and lights above L* 95", prism(levelsTo150, 40).Efficiency(optimal), 25, 1e-9)
}

func TestCoverageAndExcessAreSharesOfTheReference(t *testing.T) {
	coverage, excess := prism(5, 60).Compare(prism(20, 30))
	expect.Near(t, "coverage", coverage, 25, 1e-9)
	expect.Near(t, "excess", excess, 75, 1e-9)
}
