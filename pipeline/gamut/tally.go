package gamut

import (
	"math"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/pipeline/gamut/internal/faults"
)

// Counts are those of pixels or samples, by what became of them.
type Counts struct {
	Total int64 `json:"total"`
	// Used are the pixels that were not left out as edges, as flagged or for lying in the border. The counts below are of those.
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
func (c *Counts) Note(v Verdict) { c.note(v, 1) }

func (c *Counts) note(v Verdict, pixels int64) {
	if v >= Beyond {
		c.Beyond += pixels
	}
	if v == AboveWhite {
		c.AboveWhite += pixels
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
	// A pixel needs a closer look only if its squared chroma is above its bin's limit: the lowest of the
	// chroma to beat in its cell and those that are safely inside the solid and the hull. They start out negative.
	toBeat      [tallyCells]float32
	limit, safe [tallyBins]float32
	// visits are counted up to worthSafe.
	visits  [tallyBins]uint8
	notable bitRow
	bins    []int32

	// noise is nil unless it is to be taken off each colour's chroma.
	noise *faults.Noise
	// These are all nil if only the cells are wanted.
	hull   *hullTally
	usage  *usageTally
	beyond *beyondTally
}

// extent is a square of 5x5 means that are averaged into one colour.
type extent struct {
	side int
	// noiseShare is the colour's noise against that of a 5x5 mean.
	noiseShare float64
}

var (
	onePixel  = extent{side: 1, noiseShare: 1}
	oneBlock  = extent{side: blockSide, noiseShare: 0.3}
	smallTile = extent{side: smallSide, noiseShare: 0.75}
	// tiles lie between a block and a pixel, the largest first.
	tiles = []extent{{side: 8, noiseShare: 0.5}, smallTile, {side: 2, noiseShare: 0.9}}
)

func (e extent) pixels() int64 { return int64(e.side * e.side) }

type candidate struct {
	squaredChroma float32
	l, a, b       float32
	x, y          int32
}

func (c candidate) lab() colorimetry.Lab {
	return colorimetry.Lab{float64(c.l), float64(c.a), float64(c.b)}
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

// addRun offers the colours of a row of squares, of which the first has its top left corner at x and y.
func (t *tally) addRun(x, y int, lab planes, each extent) {
	t.counts.Used += each.pixels() * int64(len(lab[0]))
	if t.usage != nil {
		t.usage.addUsed(&lab, each.pixels())
	}
	t.fill(x, y, each.side*len(lab[0]), each.side, Inside)
	kernel.FindNotable(t.notable, t.bins, &lab, t.limit[:])
	for i := range t.notable.ones(len(lab[0])) {
		left := x + i*each.side
		l, a, b := lab[0][i], lab[1][i], lab[2][i]
		c := candidate{squaredChroma: a*a + b*b, l: l, a: a, b: b, x: int32(left + each.side/2), y: int32(y + each.side/2)}
		t.fill(left, y, each.side, each.side, t.consider(int(t.bins[i]), c, each))
	}
}

// addLeftOut notes pixels that are of the scene, but not used.
func (t *tally) addLeftOut(lab planes) {
	if t.usage != nil && len(lab[0]) > 0 {
		t.usage.addLeftOut(&lab)
	}
}

// fill gives a rectangle of pixels a verdict, if verdicts are wanted.
func (t *tally) fill(x, y, width, height int, verdict Verdict) {
	for row := y; row < y+height && t.options.Verdicts != nil; row++ {
		verdicts := t.options.Verdicts[row*len(t.bins)+x:][:width]
		for i := range verdicts {
			verdicts[i] = verdict
		}
	}
}

// lessNoise lowers a colour's chroma by what noise could have added beyond a unit. A cell or a corner of the hull is set
// by the highest of many colours, which noise raises by about expectedExcess standard deviations.
func (t *tally) lessNoise(c candidate, of extent) candidate {
	const expectedExcess, negligible = 2.8, 1
	excess := expectedExcess*of.noiseShare*t.noise.Outwards(float64(c.l), float64(c.a), float64(c.b)) - negligible
	if excess > 0 && c.squaredChroma > 0 {
		kept := float32(max(1-excess/math.Sqrt(float64(c.squaredChroma)), 0))
		c.a, c.b = kept*c.a, kept*c.b
		c.squaredChroma = c.a*c.a + c.b*c.b
	}
	return c
}

// consider offers a colour to its cell and the hull, and counts the verdict on it.
func (t *tally) consider(bin int, c candidate, of extent) Verdict {
	if t.noise != nil {
		c = t.lessNoise(c, of)
	}
	cell := cellOfBin(bin)
	for range min(of.pixels(), int64(max(t.options.MinCount, 1))) {
		if c.squaredChroma > t.toBeat[cell] {
			t.offer(cell, c)
		}
	}
	verdict := t.judge(bin, c)
	t.counts.note(verdict, of.pixels())
	t.limit[bin] = min(t.toBeat[cell], t.safe[bin])
	if t.hull == nil {
		return verdict
	}
	if c.squaredChroma > t.hull.inside[bin] {
		t.hull.offer(bin, c.lab())
	}
	t.limit[bin] = min(t.limit[bin], t.hull.inside[bin])
	if verdict != Inside {
		t.beyond.add(c.lab(), of.noiseShare, of.pixels())
	}
	return verdict
}

func (t *tally) judge(bin int, c candidate) Verdict {
	// The lowest bins take in all that is darker, so nothing in them is safe.
	if lightness := bin / Hues; t.visits[bin] < worthSafe && lightness > 0 && lightness <= 100 {
		t.visits[bin]++
		if t.visits[bin] == worthSafe {
			if safe := t.options.Solid.safeChroma(float64(lightness), float64(bin%Hues*HueStep), t.options.Tolerance); safe > 0 {
				t.safe[bin] = float32(safe * safe)
			}
		}
	}
	if c.squaredChroma <= t.safe[bin] {
		return Inside
	}
	return t.options.Solid.Judge(c.lab(), t.options.Tolerance)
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
	if t.hull != nil {
		for _, corner := range other.hull.Hull().Vertices {
			t.hull.Add(corner)
		}
		t.usage.merge(other.usage)
		t.beyond.merge(other.beyond)
	}
}

func (t *tally) gamut() *Gamut {
	g := &Gamut{MinCount: t.options.MinCount}
	for _, candidates := range t.best {
		for _, c := range candidates {
			g.Add(Colour{Lab: c.lab(), Source: t.options.Name, Pixel: &[2]int{int(c.x), int(c.y)}})
		}
	}
	return g
}
