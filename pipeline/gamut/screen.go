package gamut

import (
	"math"
	"math/bits"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/pipeline/gamut/internal/faults"
	"github.com/tristim/tristim/raster"
)

const (
	blockSide = kernel.BlockSide
	smallSide = 4
	// acrossTile is how much a colour may change from one side of a tile to the other.
	acrossTile = 2
	// A pixel is left out if fringes could have moved it by fringeTolerance in CIE 1994 units,
	// which grow by chromaWeight for each unit of chroma.
	fringeTolerance = 3.5
	chromaWeight    = 0.045
	// farthestNeighbour is in pixels. The differences of a greater shift are scaled up from those.
	farthestNeighbour = 4
)

// screen is the sorter of [AutoEdges]. It averages the means where that loses nothing but noise: over a whole block if they
// differ only by noise, and over smaller tiles if they are gently shaded. It tests every other pixel for fringes.
type screen struct {
	sorter
	noise *faults.Noise
	test  kernel.FringeTest
	// distance is that of the neighbours with which a pixel is compared.
	distance int
	// ranges has the lowest, highest and sum of L*, a* and b* in each block, and extents what it is averaged over.
	ranges  [3][][3]float32
	extents []extent
	// pooled marks the pixels that are averaged, and averages is room for a row of the results.
	pooled   bitRow
	averages *planes
	// These are for one row of small tiles: the pixels left out of each row, those that no tile may hold, and those done with.
	leftOutRows   [smallSide]bitRow
	barred, taken bitRow
}

// neighbourDistance reaches as far as an edge's false colour can have come from.
func neighbourDistance(f faults.Fringes) int {
	return int(min(max(math.Round(max(f.Shift[0], f.Shift[1], f.Focus[0], f.Focus[1])), 1), farthestNeighbour))
}

func newScreen(src raster.Source, mask *raster.Mask, t *tally, found *faults.Faults) *screen {
	distance := neighbourDistance(found.Fringes)
	s := &screen{
		sorter:   newSorter(newMeans(src, mask, t.options, blockSide+2*distance), t, meanRadius+distance),
		noise:    &found.Noise,
		test:     kernel.FringeTest{Tolerance: fringeTolerance, PerChroma: fringeTolerance * chromaWeight},
		distance: distance,
		pooled:   newBitRow(src.Shape().Width),
	}
	for i, sigma := range found.Fringes.Focus {
		s.test.Step[i] = float32(found.Fringes.Shift[i] / float64(distance))
		// A Gaussian adds sigma²/2 times the Laplacian. Taken between distant neighbours, that misses more the wider it is.
		variance := sigma * sigma
		s.test.Bend[i] = float32(variance / 2 * (1 + variance/3) / float64(distance*distance))
	}
	s.barred = newBitRow(s.width)
	s.taken = newBitRow(s.width)
	for i := range s.leftOutRows {
		s.leftOutRows[i] = newBitRow(s.width)
	}
	s.averages = kernel.NewRows3(s.width / 2)
	s.extents = make([]extent, (s.width-2*s.margin)/blockSide)
	for c := range s.ranges {
		s.ranges[c] = make([][3]float32, len(s.extents))
	}
	return s
}

func (s *screen) sort(y0, y1 int) error {
	s.start(y0-s.distance, y1+s.distance)
	for top := y0; top < y1; top += blockSide {
		bottom := min(top+blockSide, y1)
		if err := s.advanceTo(bottom - 1 + s.distance); err != nil {
			return err
		}
		clear(s.pooled)
		if bottom-top == blockSide {
			s.poolBlocks(top)
		}
		for y := top; y < bottom; y += smallSide {
			s.sortRest(y, min(y+smallSide, bottom))
		}
	}
	return nil
}

// sortRest passes on what was not pooled of a few rows. Beside an edge, much of a block is plain, and is taken in small tiles.
func (s *screen) sortRest(top, bottom int) {
	clear(s.barred)
	for y := top; y < bottom; y++ {
		s.leftOut = s.leftOutRows[y-top]
		clear(s.leftOut)
		s.markFlags(y)
		s.pooled.eachGap(s.margin, s.width-s.margin, func(x0, x1 int) { s.markFringes(y, x0, x1) })
		s.barred.add(s.leftOut)
		s.barred.add(s.unwanted)
	}
	copy(s.taken, s.pooled)
	if bottom-top == smallSide {
		s.pooled.eachGap(s.margin, s.width-s.margin, func(x0, x1 int) { s.addPlainTiles(top, x0, x1) })
	}
	for y := top; y < bottom; y++ {
		s.leftOut = s.leftOutRows[y-top]
		s.markFlags(y)
		s.taken.eachGap(s.margin, s.width-s.margin, func(x0, x1 int) { s.emit(y, x0, x1) })
	}
}

// addPlainTiles passes on, and marks as taken, the small tiles from x0 to x1-1 that are plain and have no barred pixel.
func (s *screen) addPlainTiles(top, x0, x1 int) {
	var rows [smallSide]*planes
	for i := range rows {
		rows[i] = s.row(top + i)
	}
	for x := x0; x+smallSide <= x1; x += smallSide {
		start, count := x, 0
		for x+smallSide <= x1 && s.averageIfPlain(&rows, x, count) && s.barred.next(x, x+smallSide, 0) == x+smallSide {
			x += smallSide
			count++
		}
		if count > 0 {
			s.taken.set(start, x)
			s.tally.addRun(start, top, cut(s.averages, 0, count), smallTile)
		}
	}
}

// averageIfPlain stores a small tile's colour as the i-th of the averages, unless one of its means is far from the first.
func (s *screen) averageIfPlain(rows *[smallSide]*planes, x, i int) bool {
	for c, averages := range s.averages {
		first := rows[0][c][x]
		var sum float32
		for _, row := range rows {
			for _, v := range row[c][x : x+smallSide] {
				if (v-first)*(v-first) > acrossTile*acrossTile {
					return false
				}
				sum += v
			}
		}
		averages[i] = sum / (smallSide * smallSide)
	}
	return true
}

// poolBlocks passes on, and marks, the blocks of the rows from top on that can be averaged.
func (s *screen) poolBlocks(top int) {
	for c := range s.ranges {
		var rows [blockSide][]float32
		for i := range rows {
			rows[i] = s.row(top + i)[c][s.margin:]
		}
		kernel.BlockRanges(s.ranges[c], &rows)
	}
	flagged := s.marks
	clear(flagged)
	for y := top; y < top+blockSide; y++ {
		s.markFlagged(flagged, y, raster.Clipped)
		s.markUnwanted(flagged, y)
	}
	for i := range s.extents {
		x := s.margin + i*blockSide
		s.extents[i] = onePixel
		if flagged.next(x, x+blockSide, 0) == x+blockSide {
			s.extents[i] = s.extentOf(i)
		}
	}
	for first, end := 0, 0; first < len(s.extents); first = end {
		for end < len(s.extents) && s.extents[end] == s.extents[first] {
			end++
		}
		switch s.extents[first] {
		case oneBlock:
			s.addBlocks(top, first, end)
		case onePixel:
		default:
			s.addTiles(top, s.margin+first*blockSide, s.margin+end*blockSide, s.extents[first])
		}
	}
}

// extentOf says how widely the means of a block may be averaged.
func (s *screen) extentOf(block int) extent {
	// Noise alone spans about 4.5 standard deviations in a block. L* has less noise than a*, so some shading passes.
	const chromaSpan, lightnessSpan = 7, 4
	const rounding = 0.002
	var mean colorimetry.Lab
	var span [3]float64
	for c, ranges := range s.ranges {
		mean[c] = float64(ranges[block][2]) / (blockSide * blockSide)
		span[c] = float64(ranges[block][1] - ranges[block][0])
	}
	if math.IsNaN(mean[0] + mean[1] + mean[2]) {
		return onePixel
	}
	a, b := s.noise.Variances(mean[0], mean[1], mean[2])
	// shading is what the spans have beyond noise.
	shading := [3]float64{span[0] - lightnessSpan*math.Sqrt(a), span[1] - chromaSpan*math.Sqrt(a), span[2] - chromaSpan*math.Sqrt(b)}
	widest := max(shading[0], shading[1], shading[2])
	if widest <= rounding {
		return oneBlock
	}
	for _, tile := range tiles {
		if widest*float64(tile.side) <= acrossTile*blockSide && !s.mayHoldFringes(mean, shading) {
			return tile
		}
	}
	return onePixel
}

// mayHoldFringes is the test for fringes on the sharpest edge that a block's shading allows. A 5x5 mean spreads it over 5 pixels.
func (s *screen) mayHoldFringes(mean colorimetry.Lab, shading [3]float64) bool {
	var squaredError float64
	for i, perLightness := range [2]float64{500.0 / 116, 200.0 / 116} {
		step := (max(shading[i+1], 0) + perLightness*max(shading[0], 0)) * float64(s.distance) / (2*meanRadius + 1)
		moved := step * float64(s.test.Step[i]+s.test.Bend[i])
		squaredError += moved * moved
	}
	allowed := fringeTolerance * (1 + chromaWeight*math.Sqrt(mean[1]*mean[1]+mean[2]*mean[2]))
	return squaredError >= allowed*allowed
}

func (s *screen) addBlocks(top, first, end int) {
	for c, ranges := range s.ranges {
		for i := first; i < end; i++ {
			s.averages[c][i] = ranges[i][2] / (blockSide * blockSide)
		}
	}
	x := s.margin + first*blockSide
	s.pooled.set(x, s.margin+end*blockSide)
	s.tally.addRun(x, top, cut(s.averages, first, end), oneBlock)
}

func (s *screen) addTiles(top, x0, x1 int, tile extent) {
	s.pooled.set(x0, x1)
	var rows [blockSide][]float32
	var weights [blockSide]float32
	for i := range tile.side {
		weights[i] = 1 / float32(tile.pixels())
	}
	for y := top; y < top+blockSide; y += tile.side {
		for c, averages := range s.averages {
			for i := range tile.side {
				rows[i] = s.row(y + i)[c][x0:]
			}
			sums := s.sum[:x1-x0]
			kernel.Mix(sums, rows[:tile.side], weights[:], 0)
			for range bits.TrailingZeros(uint(tile.side)) {
				halved := averages[:len(sums)/2]
				for i := range halved {
					halved[i] = sums[2*i] + sums[2*i+1]
				}
				sums = halved
			}
		}
		s.tally.addRun(x0, y, cut(s.averages, 0, (x1-x0)/tile.side), tile)
	}
}

// markFringes adds to those left out the pixels from x0 to x1-1 of row y that may be fringes.
func (s *screen) markFringes(y, x0, x1 int) {
	here, above, below := s.row(y), s.row(y-s.distance), s.row(y+s.distance)
	var around [12][]float32
	for c := range here {
		around[c], around[3+c] = here[c][x0-s.distance:], here[c][x0+s.distance:]
		around[6+c], around[9+c] = above[c][x0:], below[c][x0:]
	}
	lab := cut(here, x0, x1)
	s.test.Mark(s.marks, &lab, &around)
	s.leftOut.addAt(x0, s.marks[:(x1-x0+63)/64])
}
