//go:build !purego

package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// exercises call each kernel on n samples of some random rows, and return whatever it could have written.
var exercises = map[string]func(n int, r [][]float32) []float32{
	"FromUint16": func(n int, r [][]float32) []float32 {
		src := make([]byte, 2*n)
		for i := range src {
			src[i] = byte(math.Float32bits(r[1][i]))
		}
		FromUint16(r[0][:n], src)
		return r[0]
	},
	"FlatField": func(n int, r [][]float32) []float32 {
		marks := slices.Repeat(Marks{math.MaxUint64}, 3)
		field := FlatField{Light: [3]float32{0.5, -0.125, -0.25}, Flat: [3]float32{1, 2, 0.5}, Clip: 60000, Hot: 55000, Dimmest: 50000}
		field.Apply(r[0][:n], marks, counts(n, r))
		return slices.Concat(r[0], bitsOf(marks))
	},
	"CameraField": func(n int, r [][]float32) []float32 {
		marks := slices.Repeat(Marks{math.MaxUint64}, 3)
		field := CameraField{
			FlatField: FlatField{Light: [3]float32{5e-5, -1e-5, -2e-5}, Flat: [3]float32{1e-3, 2e-3, 5e-4}, Clip: 60000, Hot: 55000, Dimmest: 50},
			Curve:     Curve{0.1, -0.2, 0.3, -0.15, 0.05},
			Scales:    [2]float32{0.5, 0.008},
		}
		field.ApplyVeiled(r[0][:n], marks, counts(n, r), &[2][]float32{r[5], r[4]})
		return slices.Concat(r[0], bitsOf(marks))
	},
	"Curve":  func(n int, r [][]float32) []float32 { (*Curve)(r[1]).Apply(r[0][:n], 0.8); return r[0] },
	"Mix":    func(n int, r [][]float32) []float32 { Mix(r[0][:n], r[:5], r[5][:5], 0.25); return r[0] },
	"Divide": func(n int, r [][]float32) []float32 { Divide(r[0][:n], r[1]); return r[0] },
	"AddUnclipped": func(n int, r [][]float32) []float32 {
		AddUnclipped(r[0][:n], r[1], r[2], r[3], 2, 0.5)
		return slices.Concat(r...)
	},
	"RootProducts": func(n int, r [][]float32) []float32 { RootProducts(three(n, r)); return slices.Concat(r...) },
	"Interleave3":  func(n int, r [][]float32) []float32 { Interleave3(r[3][:3*n], three(n, r)); return r[3] },
	"Transform3": func(n int, r [][]float32) []float32 {
		Transform3(three(n, r), r[3], (*[9]float32)(r[4]))
		return slices.Concat(r...)
	},
	"Sum5":     func(n int, r [][]float32) []float32 { Sum5(r[5][:n], (*[5][]float32)(r)); return r[5] },
	"AddSobel": func(n int, r [][]float32) []float32 { AddSobel(r[3][:n], three(n+2, r)); return r[3] },
	"Lab": func(n int, r [][]float32) []float32 {
		Lab(three(n, r))
		all := slices.Concat(r...)
		Mix(all, [][]float32{all}, []float32{0.01}, 0) // to the scale of the others
		return all
	},
	"Resample": func(n int, r [][]float32) []float32 {
		dst := slices.Clone(r[0])
		Resample(dst[:n], make([]float32, n+Taps-1), (*[Taps][]float32)(r), 0.1, 0.008, 0.9, -0.007)
		return dst
	},
	"NextOutside": func(n int, r [][]float32) (found []float32) {
		r[0][n/2] = float32(math.NaN())
		for start := range n + 1 {
			found = append(found, float32(NextOutside(r[0][:n], start, -0.45, 1.4)))
		}
		return found
	},
	"MarkNotBelow": func(n int, r [][]float32) []float32 {
		r[0][n/2] = float32(math.NaN())
		marks := slices.Repeat(Marks{math.MaxUint64}, 3)
		MarkNotBelow(marks, r[0][:n], 0.5)
		return bitsOf(marks)
	},
	"BlockRanges": func(n int, r [][]float32) (found []float32) {
		var rows [BlockSide][]float32
		for i := range rows {
			rows[i] = r[i%6][i:]
		}
		ranges := make([][3]float32, n/BlockSide)
		BlockRanges(ranges, &rows)
		for _, block := range ranges {
			found = append(found, block[:]...)
		}
		return found
	},
	"MarkChroma": func(n int, r [][]float32) []float32 {
		r[0][n/2] = float32(math.NaN())
		marks := slices.Repeat(Marks{math.MaxUint64}, 3)
		MarkChroma(marks, r[0][:n], r[1], 0.8)
		return bitsOf(marks)
	},
	"FringeTest": func(n int, r [][]float32) []float32 {
		r[4][n/2] = float32(math.NaN())
		var around [12][]float32
		for i := range around {
			around[i] = r[3+i%3][i:]
		}
		marks := slices.Repeat(Marks{math.MaxUint64}, 3)
		test := FringeTest{Step: [2]float32{0.3, 0.7}, Bend: [2]float32{0.1, 0.2}, Tolerance: 2.5, PerChroma: 1.5}
		test.Mark(marks, three(n, r), &around)
		return bitsOf(marks)
	},
	"FindNotable": func(n int, r [][]float32) []float32 {
		Mix(r[0], r[:1], []float32{4}, 0)
		r[0][n/2] = float32(math.NaN())
		marks, cells := make(Marks, 3), make([]int32, n)
		FindNotable(marks, cells, three(n, r), r[3][:5*hueCells])
		found := bitsOf(marks)
		for _, cell := range cells {
			found = append(found, float32(cell))
		}
		return found
	},
}

func counts(n int, r [][]float32) *[4][]byte {
	var rows [4][]byte
	for k := range rows {
		for _, v := range r[k+1][:n] {
			rows[k] = append(rows[k], byte(math.Float32bits(v)), byte(math.Float32bits(v)>>8))
		}
	}
	return &rows
}

func three(n int, r [][]float32) *[3][]float32 { return &[3][]float32{r[0][:n], r[1][:n], r[2][:n]} }

func bitsOf(marks Marks) (bits []float32) {
	for i := range 64 * len(marks) {
		bits = append(bits, float32(marks[i/64]>>(i%64)&1))
	}
	return bits
}

func TestAssemblyAgreesWithThePortableKernels(t *testing.T) {
	if !useAVX2 {
		t.Skip("this processor has no AVX2")
	}
	defer func() { useAVX2 = true }()
	for name, exercise := range exercises {
		for n := range 101 {
			var results [2][]float32
			for i := range results {
				random, rows := rand.New(rand.NewPCG(13, uint64(n))), make([][]float32, 6)
				for k := range 6 * 320 {
					rows[k%6] = append(rows[k%6], 2*random.Float32()-0.5)
				}
				useAVX2 = i == 1
				results[i] = exercise(n, rows)
			}
			for i, want := range results[0] {
				if got := results[1][i]; !(math.Abs(float64(got-want)) <= 1e-5*max(1, math.Abs(float64(want)))) {
					t.Fatalf("%s: got %v, want %v", fmt.Sprint(name, " of ", n, ", sample ", i), got, want)
				}
			}
		}
	}
}
