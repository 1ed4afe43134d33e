package gamut

import (
	"math/bits"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/kernel"
)

// Counts are those of pixels or samples, by what became of them.
type Counts struct {
	Total int64 `json:"total"`
	// Used are the pixels away from edges, flagged pixels and the border. The counts below are of those.
	Used       int64 `json:"used"`
	Beyond     int64 `json:"beyond_optimal"`
	AboveWhite int64 `json:"above_white"`
}

// Add adds other's counts.
func (c *Counts) Add(other Counts) {
	*c = Counts{c.Total + other.Total, c.Used + other.Used, c.Beyond + other.Beyond, c.AboveWhite + other.AboveWhite}
}

// Note counts the verdict on a colour that is used.
func (c *Counts) Note(v Verdict) {
	if v >= Beyond {
		c.Beyond++
	}
	if v == AboveWhite {
		c.AboveWhite++
	}
}

// A tally's rows of cells are the levels, with one more below them and one above for the colours that have no cell.
const tallyCells = (maxLevels + 2) * Hues

// tally keeps, for one goroutine, the pixels of highest chroma in each cell, and of equal ones the first.
type tally struct {
	options *ImageOptions
	counts  Counts
	best    [tallyCells][]candidate
	// A pixel needs a closer look only if its squared chroma is above its cell's limit: the lower of
	// the chroma to beat and the chroma that is safely inside the solid.
	limit, toBeat, safe [tallyCells]float32
	notable             bitRow
	cells               []int32
}

type candidate struct {
	squaredChroma float32
	l, a, b       float32
	x, y          int32
}

func (c candidate) beats(other candidate) bool {
	if c.squaredChroma != other.squaredChroma {
		return c.squaredChroma > other.squaredChroma
	}
	return c.y < other.y || c.y == other.y && c.x < other.x
}

func newTally(options *ImageOptions, safe Boundary, width int) *tally {
	t := &tally{options: options, notable: newBitRow(width), cells: make([]int32, width)}
	for cell := range tallyCells {
		t.limit[cell], t.toBeat[cell], t.safe[cell] = -1, -1, -1
		if level := cell/Hues - 1; level >= 0 && level < len(safe) && safe[level][cell%Hues] > 0 {
			t.safe[cell] = float32(safe[level][cell%Hues] * safe[level][cell%Hues])
		}
	}
	return t
}

// addRun offers the pixels of row y from x on.
func (t *tally) addRun(x, y int, lab *planes) {
	t.counts.Used += int64(len(lab[0]))
	var verdicts []Verdict
	if t.options.Verdicts != nil {
		verdicts = t.options.Verdicts[y*len(t.cells)+x:][:len(lab[0])]
		for i := range verdicts {
			verdicts[i] = Inside
		}
	}
	kernel.FindNotable(t.notable, t.cells, lab, t.limit[:])
	for w, word := range t.notable[:(len(lab[0])+63)/64] {
		for ; word != 0; word &= word - 1 {
			i := 64*w + bits.TrailingZeros64(word)
			l, a, b, cell := lab[0][i], lab[1][i], lab[2][i], int(t.cells[i])
			squared := a*a + b*b
			if squared > t.toBeat[cell] {
				t.offer(cell, candidate{squared, l, a, b, int32(x + i), int32(y)})
			}
			if squared > t.safe[cell] {
				verdict := t.options.Solid.Judge(colorimetry.Lab{float64(l), float64(a), float64(b)}, t.options.Tolerance)
				if t.counts.Note(verdict); verdicts != nil {
					verdicts[i] = verdict
				}
			}
		}
	}
}

func (t *tally) offer(cell int, c candidate) {
	count := max(t.options.MinCount, 1)
	if t.best[cell] = keepBest(t.best[cell], c, count, candidate.beats); len(t.best[cell]) == count {
		t.toBeat[cell] = t.best[cell][count-1].squaredChroma
		t.limit[cell] = min(t.toBeat[cell], t.safe[cell])
	}
}

func (t *tally) merge(other *tally) {
	t.counts.Add(other.counts)
	for cell, candidates := range other.best {
		for _, c := range candidates {
			t.offer(cell, c)
		}
	}
}

func (t *tally) gamut() *Gamut {
	g := &Gamut{MinCount: t.options.MinCount}
	for _, candidates := range t.best {
		for _, c := range candidates {
			g.Add(Colour{Lab: colorimetry.Lab{float64(c.l), float64(c.a), float64(c.b)}, Source: t.options.Name, Pixel: &[2]int{int(c.x), int(c.y)}})
		}
	}
	return g
}
