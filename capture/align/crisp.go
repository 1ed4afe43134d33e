package align

import (
	"cmp"
	"math"
	"slices"
)

// crispness describes the edges that a tile shares with the other frame, B.
type crispness struct {
	// steepness is the largest |∇A·∇B|: the squared slope of the steepest edge.
	steepness float64
	// sharpness is Σ|∇²A ∇²B| / Σ|∇A·∇B|, which goes as the inverse square of
	// the edges' width, whatever their contrast.
	sharpness float64
	// misfit is that of the tile's [comparison].
	misfit float64
}

func (t *tile) crispness(other *plane) crispness {
	var steepest, slopes, bends float32
	for y := 1; y < tileSide-1; y++ {
		above, row, below := other.row(y-1), other.row(y), other.row(y+1)
		for x := 1; x < tileSide-1; x++ {
			s := &t.samples[y][x]
			slope := magnitude(s.gx*(row[x+1]-row[x-1])+s.gy*(below[x]-above[x])) / 2
			around := t.samples[y][x-1].v + t.samples[y][x+1].v + t.samples[y-1][x].v + t.samples[y+1][x].v
			bend := magnitude((around - 4*s.v) * (row[x-1] + row[x+1] + above[x] + below[x] - 4*row[x]))
			if !finite(slope + bend) {
				continue
			}
			slopes, bends = slopes+slope, bends+bend
			if slope > steepest {
				steepest = slope
			}
		}
	}
	if slopes == 0 {
		return crispness{}
	}
	return crispness{steepness: float64(steepest), sharpness: float64(bends / slopes)}
}

func magnitude(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }

// votes is 1 for edges as steep as the model's. Fainter ones have a share of a
// vote if they are as sharp, and soft, faint ones next to none.
// clean, up to 1, lessens the votes, and those of faint edges the more.
func (c crispness) votes(model crispness, clean float64) float64 {
	const (
		sharpShare = 0.25
		sharpPower = 8 // edges a sixth wider have a tenth of the share
	)
	steep, sharp := min(c.steepness/model.steepness, 1), min(c.sharpness/model.sharpness, 1)
	return clean * max(steep*steep, clean*sharpShare*math.Pow(sharp, sharpPower))
}

// withCrispVotes returns the equations that roughly agree with a fit, with most votes for the steepest and sharpest edges.
//
// Soft edges seem to move by a tenth of a pixel from filter to filter, as colour
// and focus change across them, and they can far outnumber the sharp ones. And
// the false colour that a misalignment leaves grows with the slope of the edge.
//
// Where more than two colours meet, the frames are no linear function of each other, and the variance of an edge's place
// grows with that misfit. favourClean allows for that. It is not for judging focus, a difference of which is itself a misfit.
func withCrispVotes(equations []equation, rough terms, bin float64, favourClean bool) []equation {
	const tolerance = 0.5 // bins
	agreeing := slices.DeleteFunc(slices.Clone(equations), func(e equation) bool {
		return e.sharpness == 0 || math.Abs(e.residual(rough)) > tolerance*bin
	})
	if len(agreeing) <= leaders {
		return agreeing
	}
	steepest := slices.SortedFunc(slices.Values(agreeing), func(a, b equation) int { return cmp.Compare(b.steepness, a.steepness) })
	model := crispness{steepness: 1}
	for _, e := range steepest[:leaders] {
		model.steepness *= math.Pow(e.steepness, 1.0/leaders)
		model.misfit += e.misfit / leaders
		model.sharpness += e.sharpness / leaders
	}
	for i := range agreeing {
		e := &agreeing[i]
		clean := 1.0
		if favourClean {
			clean = min(model.misfit/e.misfit, 1)
		}
		e.votes = e.crispness.votes(model, clean)
	}
	return agreeing
}

// minMisfit is where the errors of resampling outweigh those of the misfit.
const minMisfit = 0.0005

// leaders is the number of steepest equations that set the standard together, so that none decides alone.
const leaders = 8
