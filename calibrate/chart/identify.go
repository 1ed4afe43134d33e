package chart

import (
	"cmp"
	"iter"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A placement is accepted when the reference leaves at most maxUnexplained of its variance, and
// its evidence reaches minEvidence and leads every other placement's by minLead.
const (
	maxUnexplained = 0.25
	minEvidence    = 15.0
	minLead        = 8.0
)

// orientation is one of the eight ways to lay a chart on a lattice: the chart's column and row are
// the dot products of these with a cell.
type orientation [2]cell

var orientations = [8]orientation{
	{{1, 0}, {0, 1}}, {{0, 1}, {-1, 0}}, {{-1, 0}, {0, -1}}, {{0, -1}, {1, 0}},
	{{-1, 0}, {0, 1}}, {{0, 1}, {1, 0}}, {{1, 0}, {0, -1}}, {{0, -1}, {-1, 0}},
}

func (o orientation) apply(c cell) cell {
	return cell{o[0][0]*c[0] + o[0][1]*c[1], o[1][0]*c[0] + o[1][1]*c[1]}
}

func (o orientation) mirrored() bool { return o[0].vec().cross(o[1].vec()) < 0 }

// placement is one way to lay the chart on a lattice.
type placement struct {
	patches  []int // those that fall on blobs
	members  []int // the blob of each, as an index into the lattice
	around   int   // the number of blobs just outside the chart
	mirrored bool

	unexplained, evidence float64
}

// placements yields every placement that puts at least minLattice patches, and a third of the
// chart, on the cells.
func placements(cells []cell, l Layout) iter.Seq[placement] {
	return func(yield func(placement) bool) {
		turned := make([]cell, len(cells))
		for _, o := range orientations {
			low, high := o.apply(cells[0]), o.apply(cells[0])
			for i, c := range cells {
				t := o.apply(c)
				turned[i] = t
				low = cell{min(low[0], t[0]), min(low[1], t[1])}
				high = cell{max(high[0], t[0]), max(high[1], t[1])}
			}
			for row := low[1] - l.Rows + 1; row <= high[1]; row++ {
				for column := low[0] - l.Columns + 1; column <= high[0]; column++ {
					p := place(turned, cell{column, row}, l)
					p.mirrored = o.mirrored()
					if len(p.patches) >= max(minLattice, l.Patches()/3) && !yield(p) {
						return
					}
				}
			}
		}
	}
}

// place lays the chart's first patch on origin.
func place(cells []cell, origin cell, l Layout) placement {
	var p placement
	for i, c := range cells {
		column, row := c[0]-origin[0], c[1]-origin[1]
		switch beyond := max(-column, -row, column-l.Columns+1, row-l.Rows+1); {
		case beyond <= 0:
			p.patches = append(p.patches, row*l.Columns+column)
			p.members = append(p.members, i)
		case beyond == 1:
			p.around++
		}
	}
	return p
}

// identify returns the chart on a lattice, or nil. Near misses are noted in f.doubt.
func (f *finder) identify(lv level, grid lattice) *sighting {
	if len(grid.cells) > 8*f.layout.Patches() {
		return nil // tiles or a weave: no chart stands clear in it, and ranking it is slow
	}
	var visible lattice
	var probes []probe
	for i, c := range grid.cells {
		if g, ok := lv.probe(grid.toLevel, c.vec()); ok {
			visible.cells = append(visible.cells, c)
			visible.centres = append(visible.centres, grid.centres[i])
			probes = append(probes, g)
		}
	}
	if len(probes) < minLattice {
		return nil
	}
	best, ok := f.choose(f.rank(visible.cells, probes))
	if !ok {
		return nil
	}
	toLevel, seen, ok := fitPatches(f.layout, best.patches, pick(visible.centres, best.members))
	if !ok || !resolvable(f.layout, toLevel) {
		return nil
	}
	return &sighting{level: lv, toLevel: toLevel, seen: seen, evidence: best.evidence}
}

// fitPatches maps patches onto their blobs' centres. One at a time it drops the blobs that lie far
// off, as a partly covered patch's does, and returns the patches that remain.
func fitPatches(l Layout, patches []int, centres []vec) (homography, []int, bool) {
	const tolerance, multiple = 0.04, 3 // in pitches, and of the median offset
	for {
		cells := make([]cell, len(patches))
		offsets := make([]float64, len(patches))
		for i, patch := range patches {
			cells[i] = cell{patch % l.Columns, patch / l.Columns}
		}
		toLevel, ok := fitCells(cells, centres)
		if !ok || len(patches) <= minLattice {
			return toLevel, patches, ok
		}
		for i, c := range cells {
			offsets[i] = centres[i].sub(toLevel.apply(c.vec())).inBasis(toLevel.steps(c.vec())).length()
		}
		worst := floats.MaxIdx(offsets)
		offset := offsets[worst]
		if offset <= max(tolerance, multiple*quantile(offsets, 0.5)) {
			return toLevel, patches, true
		}
		patches = slices.Delete(patches, worst, worst+1)
		centres = slices.Delete(centres, worst, worst+1)
	}
}

// rank returns the likeliest placements on the cells, the most convincing first. All are screened
// with a few bands, and a shortlist is weighed with every band.
func (f *finder) rank(cells []cell, probes []probe) []placement {
	const shortlist = 24
	screen := finder{layout: f.layout, bands: f.bands.sparse()}
	ranked := screen.weigh(placements(cells, f.layout), probes)
	return f.weigh(slices.Values(ranked[:min(len(ranked), shortlist)]), probes)
}

func (f *finder) weigh(candidates iter.Seq[placement], probes []probe) []placement {
	var ranked []placement
	for p := range candidates {
		placed := pick(probes, p.members)
		e := better(f.explainTones(p.patches, placed), f.explainHues(p.patches, placed))
		p.unexplained, p.evidence = e.unexplained, e.evidence
		ranked = append(ranked, p)
	}
	slices.SortStableFunc(ranked, func(a, b placement) int { return cmp.Compare(b.evidence, a.evidence) })
	return ranked
}

// choose returns the first placement if it is beyond doubt.
func (f *finder) choose(ranked []placement) (placement, bool) {
	if len(ranked) < 2 || ranked[0].unexplained > maxUnexplained || ranked[0].evidence < minEvidence {
		return placement{}, false
	}
	best := ranked[0]
	switch {
	case best.evidence-ranked[1].evidence < minLead:
		f.doubt = "a grid of patches fits its colours in more than one way"
	case best.mirrored:
		f.doubt = "it appears mirrored, so flip the frames first"
	case 2*len(best.patches) < f.layout.Patches():
		f.doubt = "under half of its patches can be seen"
	case best.around > f.layout.Rows+f.layout.Columns+2: // over half of the ring
		f.doubt = "its colours appear only inside a larger grid, which is another kind of chart"
	default:
		return best, true
	}
	return placement{}, false
}

func pick[T probe | vec](items []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = items[index]
	}
	return picked
}
