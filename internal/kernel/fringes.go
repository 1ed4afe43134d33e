package kernel

import "math"

// BlockSide is the width and height of the blocks of [BlockRanges].
const BlockSide = 16

// BlockRanges gives the lowest sample, the highest and the sum of each square block of some rows.
// If a block holds NaN, so does its sum.
func BlockRanges(ranges [][3]float32, rows *[BlockSide][]float32) {
	need(BlockSide*len(ranges), rows[:]...)
	if useAVX2 && len(ranges) > 0 {
		blockRangesAVX2(BlockSide*len(ranges), ranges, rows)
		return
	}
	for i := range ranges {
		low, high := float32(math.Inf(1)), float32(math.Inf(-1))
		var sum float64
		for _, row := range rows {
			for _, v := range row[BlockSide*i:][:BlockSide] {
				low, high = min(low, v), max(high, v)
				sum += float64(v)
			}
		}
		ranges[i] = [3]float32{low, high, float32(sum)}
	}
}

// MarkChroma marks the pixels whose a² + b² is not below limit, NaN among them, and no others.
func MarkChroma(marks Marks, a, b []float32, limit float32) {
	need(len(a), b)
	prepare(marks, len(a))
	done := vectorised(len(a))
	if done > 0 {
		markChromaAVX2(done, marks, a, b, limit)
	}
	for i := done; i < len(a); i++ {
		if !(a[i]*a[i]+b[i]*b[i] < limit) {
			marks[i/64] |= 1 << (i % 64)
		}
	}
}

// FringeTest finds the pixels whose colour could be false because X or Z is displaced or blurred against Y.
//
// A displaced X moves a* by as much as 500 f(X) or 500 f(Y) changes over that distance, and a blurred one in proportion
// to their Laplacian. Z does the same to b*, with 200 for 500.
type FringeTest struct {
	// Step weighs the greatest difference from a neighbour, and Bend the sum of the four differences, for a* and then b*.
	Step, Bend [2]float32
	// The error that is allowed is Tolerance, and PerChroma more for each unit of chroma.
	Tolerance, PerChroma float32
}

// The changes of 500 f(Y) and 200 f(Y) for one of L*.
const aPerL, bPerL = 500.0 / 116, 200.0 / 116

// Mark marks the pixels that fail, NaN among them, and no others. around holds L*, a* and b* of each of four neighbours.
func (t *FringeTest) Mark(marks Marks, lab *[3][]float32, around *[12][]float32) {
	n := len(lab[0])
	need(n, lab[1:]...)
	need(n, around[:]...)
	prepare(marks, n)
	done := vectorised(n)
	if done > 0 {
		markFringesAVX2(done, marks, lab, around, &[6]float32{t.Step[0], t.Step[1], t.Bend[0], t.Bend[1], t.Tolerance, t.PerChroma})
	}
	for i := done; i < n; i++ {
		var step, bend [3]float32 // of 500 f(X), L* and 200 f(Z)
		for k := 0; k < len(around); k += 3 {
			dl := around[k][i] - lab[0][i]
			for c, d := range [3]float32{around[k+1][i] - lab[1][i] + aPerL*dl, dl, around[k+2][i] - lab[2][i] - bPerL*dl} {
				step[c] = max(step[c], d, -d)
				bend[c] += d
			}
		}
		errorA := t.Step[0]*max(step[0], aPerL*step[1]) + t.Bend[0]*max(bend[0], -bend[0], aPerL*max(bend[1], -bend[1]))
		errorB := t.Step[1]*max(step[2], bPerL*step[1]) + t.Bend[1]*max(bend[2], -bend[2], bPerL*max(bend[1], -bend[1]))
		allowed := t.Tolerance + t.PerChroma*float32(math.Sqrt(float64(lab[1][i]*lab[1][i]+lab[2][i]*lab[2][i])))
		if !(errorA*errorA+errorB*errorB < allowed*allowed) {
			marks[i/64] |= 1 << (i % 64)
		}
	}
}
