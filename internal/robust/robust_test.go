package robust

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func TestQuantilesAreThoseOfTheSortedValues(t *testing.T) {
	expect.Near(t, "between two values", Quantile([]float64{4, 1, 3, 2}, 0.9), 3.7, 1e-12)
	random := rand.New(rand.NewPCG(1, 2))
	for _, distinct := range []int{1, 3, 1 << 20} {
		values := make([]float64, 257)
		for i := range values {
			values[i] = float64(random.IntN(distinct))
		}
		for k, want := range slices.Sorted(slices.Values(values)) {
			expect.Equal(t, "quantile", Quantile(values, float64(k)/256), want)
		}
	}
}
