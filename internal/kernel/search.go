package kernel

// NextOutside returns the first index from start on whose value is not in [low, high), or len(src). NaN is outside.
func NextOutside(src []float32, start int, low, high float32) int {
	if n := vectorised(len(src) - start); n > 0 {
		start += skipInsideAVX2(n, src[start:], low, high)
	}
	for i := start; i < len(src); i++ {
		if v := src[i]; v >= low && v < high {
			continue
		}
		return i
	}
	return len(src)
}

// Marks has a bit for each sample of a row, lowest first.
type Marks = []uint64

// prepare clears the marks of n samples.
func prepare(marks Marks, n int) { clear(marks[:(n+63)/64]) }

// MarkNotBelow marks the samples that are not below limit, NaN among them, and no others.
func MarkNotBelow(marks Marks, src []float32, limit float32) {
	prepare(marks, len(src))
	done := vectorised(len(src))
	if done > 0 {
		markNotBelowAVX2(done, marks, src, limit)
	}
	for i := done; i < len(src); i++ {
		if src[i] < limit {
			continue
		}
		marks[i/64] |= 1 << (i % 64)
	}
}
