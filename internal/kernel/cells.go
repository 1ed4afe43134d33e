package kernel

import "math"

// hueCells is the number of cells at each lightness. They are 10° wide and centred on 0°, 10° and so on.
const hueCells = 36

// hueEdges are the tangents of 5°, 15°, ... 85°, where cells meet.
var hueEdges = func() (tangents [hueCells / 4]float32) {
	for i := range tangents {
		tangents[i] = float32(math.Tan((float64(i) + 0.5) * 2 * math.Pi / hueCells))
	}
	return tangents
}()

// FindNotable gives the cell of each pixel in rows of L*, a* and b*, and marks those whose squared chroma is above their
// cell's limit. The cell is 36 round(L*) + round(hue/10°), with L* held to the range that limits covers.
func FindNotable(marks Marks, cells []int32, lab *[3][]float32, limits []float32) {
	n := len(lab[0])
	need(n, lab[1:]...)
	need(hueCells, limits)
	prepare(marks, n)
	top, done := float32(len(limits)/hueCells-1), vectorised(len(cells[:n]))
	if done > 0 {
		findNotableAVX2(done, marks, cells, lab, limits, &hueEdges, top)
	}
	for i := done; i < n; i++ {
		a, b := lab[1][i], lab[2][i]
		cells[i] = hueCell(a, b)
		if lab[0][i] > 0 {
			cells[i] += hueCells * int32(min(lab[0][i]+0.5, top))
		}
		if a*a+b*b > limits[cells[i]] {
			marks[i/64] |= 1 << (i % 64)
		}
	}
}

func hueCell(a, b float32) (cell int32) {
	for _, tangent := range hueEdges {
		if max(b, -b) > tangent*max(a, -a) {
			cell++
		}
	}
	if a < 0 {
		cell = hueCells/2 - cell
	}
	if b < 0 && cell > 0 {
		cell = hueCells - cell
	}
	return cell
}
