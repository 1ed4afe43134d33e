package specfile

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// BenchmarkParse reads as many spectra as the SOCS database has, at 81 bands and six decimals.
func BenchmarkParse(b *testing.B) {
	const samples, bands = 53_361, 81
	random := rand.New(rand.NewPCG(1, 2))
	names, wavelengths := make([]string, samples), make([]string, bands)
	for i := range names {
		names[i] = fmt.Sprint("s", i)
	}
	for i := range wavelengths {
		wavelengths[i] = fmt.Sprint(380 + 5*i)
	}
	for _, layout := range []struct {
		name         string
		across, down []string
	}{{"rows", wavelengths, names}, {"columns", names, wavelengths}} {
		data := []byte("nm")
		for _, heading := range layout.across {
			data = append(data, ","+heading...)
		}
		for _, label := range layout.down {
			data = append(data, "\n"+label...)
			for range layout.across {
				data = fmt.Appendf(data, ",%.6f", random.Float64())
			}
		}
		b.Run(layout.name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				if _, err := Parse("f", data); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
