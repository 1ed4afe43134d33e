// Package kernel holds the loops over rows of pixels in which most of the time is spent.
//
// Each has a portable Go version, which is the reference. Where the processor has AVX2 and FMA, generated assembly does
// the whole blocks of eight samples, and the portable version the rest. The build tag purego leaves the assembly out.
// Every source slice must be at least as long as the destination needs.
package kernel

//go:generate go run ./generate -out avx2_amd64.s -stubs avx2_amd64.go -pkg kernel

const lanes = 8

// vectorised returns how many of n samples the assembly is to do.
func vectorised(n int) int {
	if useAVX2 {
		return n &^ (lanes - 1)
	}
	return 0
}

// need panics unless every row has n samples, because the assembly checks no bounds.
func need(n int, rows ...[]float32) {
	for _, row := range rows {
		if len(row) < n {
			panic("kernel: a row is too short")
		}
	}
}

// NewRows3 returns three rows of zeros.
func NewRows3(width int) *[3][]float32 {
	return &[3][]float32{make([]float32, width), make([]float32, width), make([]float32, width)}
}
