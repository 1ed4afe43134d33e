package kernel

import "math"

// Notable is a pixel, by its index, and its cell.
type Notable struct{ Index, Cell int32 }

// hueCells is the number of cells at each lightness. They are 10° wide and centred on 0°, 10° and so on.
const hueCells = 36

// FindNotable lists the pixels of rows of finite L*, a* and b* whose squared chroma is above their cell's limit, and
// returns their number. The cell is 36 round(L*/5) + round(hue/10°), with L* held to the range that limits covers.
func FindNotable(dst []Notable, lab *[3][]float32, limits []float32) (count int) {
	top := float32(len(limits)/hueCells - 1)
	for i, l := range lab[0] {
		a, b := lab[1][i], lab[2][i]
		hue := int32(math.Atan2(float64(b), float64(a))*(hueCells/(2*math.Pi))+hueCells+0.5) % hueCells
		if cell := int32(min(max(l*0.2+0.5, 0), top))*hueCells + hue; a*a+b*b > limits[cell] {
			dst[count] = Notable{int32(i), cell}
			count++
		}
	}
	return count
}
