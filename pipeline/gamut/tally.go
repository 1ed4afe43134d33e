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
	c.Total += other.Total
	c.Used += other.Used
	c.Beyond += other.Beyond
	c.AboveWhite += other.AboveWhite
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

// A tally sorts pixels into bins of one in L* by one cell in hue, five of which make a cell. Its rows of cells are
// the levels, with one more below them and one above for the colours that have no cell.
const (
	tallyCells = (maxLevels + 2) * Hues
	tallyBins  = ((maxLevels+2)*LightnessStep - LightnessStep/2) * Hues
)

// worthSafe is the number of pixels in a bin that cost as much to judge one by one as its safe chroma does to find.
const worthSafe = 64

func cellOfBin(bin int) int { return (bin/Hues+LightnessStep/2)/LightnessStep*Hues + bin%Hues }

// tally keeps, for one goroutine, the pixels of highest chroma in each cell, and of equal ones the first.
type tally struct {
	options *ImageOptions
	counts  Counts
	best    [tallyCells][]candidate
	// A pixel needs a closer look only if its squared chroma is above its bin's limit: the lower of
	// the chroma to beat in its cell and the chroma that is safely inside the solid. Those start out negative.
	toBeat      [tallyCells]float32
	limit, safe [tallyBins]float32
	// visits are counted up to worthSafe.
	visits  [tallyBins]uint8
	notable bitRow
	bins    []int32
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

func newTally(options *ImageOptions, width int) *tally {
	t := &tally{options: options, notable: newBitRow(width), bins: make([]int32, width)}
	for bin := range tallyBins {
		t.limit[bin], t.safe[bin], t.toBeat[cellOfBin(bin)] = -1, -1, -1
	}
	return t
}

// addRun offers the pixels of row y from x on.
func (t *tally) addRun(x, y int, lab *planes) {
	t.counts.Used += int64(len(lab[0]))
	var verdicts []Verdict
	if t.options.Verdicts != nil {
		verdicts = t.options.Verdicts[y*len(t.bins)+x:][:len(lab[0])]
		for i := range verdicts {
			verdicts[i] = Inside
		}
	}
	kernel.FindNotable(t.notable, t.bins, lab, t.limit[:])
	for w, word := range t.notable[:(len(lab[0])+63)/64] {
		for ; word != 0; word &= word - 1 {
			i := 64*w + bits.TrailingZeros64(word)
			l, a, b := lab[0][i], lab[1][i], lab[2][i]
			verdict := t.consider(int(t.bins[i]), candidate{squaredChroma: a*a + b*b, l: l, a: a, b: b, x: int32(x + i), y: int32(y)})
			t.counts.Note(verdict)
			if verdicts != nil {
				verdicts[i] = verdict
			}
		}
	}
}

func (t *tally) consider(bin int, c candidate) Verdict {
	cell := cellOfBin(bin)
	if c.squaredChroma > t.toBeat[cell] {
		t.offer(cell, c)
	}
	// The lowest bins take in all that is darker, so nothing in them is safe.
	if lightness := bin / Hues; t.visits[bin] < worthSafe && lightness > 0 && lightness <= 100 {
		t.visits[bin]++
		if t.visits[bin] == worthSafe {
			if safe := t.options.Solid.safeChroma(float64(lightness), float64(bin%Hues*HueStep), t.options.Tolerance); safe > 0 {
				t.safe[bin] = float32(safe * safe)
			}
		}
	}
	t.limit[bin] = min(t.toBeat[cell], t.safe[bin])
	if c.squaredChroma <= t.safe[bin] {
		return Inside
	}
	return t.options.Solid.Judge(colorimetry.Lab{float64(c.l), float64(c.a), float64(c.b)}, t.options.Tolerance)
}

func (t *tally) offer(cell int, c candidate) {
	count := max(t.options.MinCount, 1)
	t.best[cell] = keepBest(t.best[cell], c, count, candidate.beats)
	if len(t.best[cell]) == count {
		t.toBeat[cell] = t.best[cell][count-1].squaredChroma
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
