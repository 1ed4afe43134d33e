package align

import (
	"cmp"
	"math"

	"github.com/tristim/tristim/warn"
)

// Residual is the misregistration that remains, in pixels. Each tile is measured against a fit that did not use it,
// and clear tiles count for more than faint ones. It includes the error of the measuring itself.
type Residual struct {
	Median float64
	// Worst is the 95th percentile.
	Worst float64
	// Measured is false if the frames share too little detail to tell.
	Measured bool
	// bin is the side of the bins that it was measured in. Frames that call for larger ones are so soft that a pixel matters less.
	bin float64
	// partMoved says that a part of the picture is far more out of register than measuring explains.
	partMoved bool
}

// softness is the factor by which the limits are widened for soft frames.
func (r Residual) softness() float64 { return max(r.bin/2, 1) }

// plus returns the residual of two alignments, one after the other.
func (r Residual) plus(next Residual) Residual {
	if !r.Measured || !next.Measured {
		return Residual{}
	}
	return Residual{
		Median: math.Hypot(r.Median, next.Median), Worst: math.Hypot(r.Worst, next.Worst), Measured: true,
		bin: max(r.bin, next.bin), partMoved: r.partMoved || next.partMoved,
	}
}

// heldOutResidual fits again without each fifth of the tiles in turn, and measures that fifth among all the equations,
// also those that the fit rejected.
func (p problem) heldOutResidual(f *fit, all []equation) Residual {
	const (
		folds     = 5
		minWeight = 2 // as much as two clean edges
		// Fainter tiles are mostly noise, or matched by chance.
		minTileWeight = 0.2
	)
	var without [folds]terms
	for fold := range without {
		values, _, ok := p.solve(f.free, func(e *equation) float64 {
			if e.tile%folds == fold {
				return 0
			}
			return e.robustWeight(f.values, f.scale)
		})
		if !ok {
			return Residual{}
		}
		without[fold] = values
	}
	var tiles []weighted
	var total float64
	last := -1
	for i := range all { // a tile's equations are together, the better first
		e := &all[i]
		if e.weight < minTileWeight {
			continue
		}
		if e.tile != last {
			tiles = append(tiles, weighted{weight: e.weight})
			total += e.weight
			last = e.tile
		}
		tile := &tiles[len(tiles)-1]
		tile.value = math.Hypot(tile.value, e.residual(without[e.tile%folds]))
	}
	if total < minWeight {
		return Residual{}
	}
	// A few tiles with strong colours can be far off by mistake, but not an eighth of them.
	const maxInWorstEighth, maxWorst = 0.7, 2.5
	r := Residual{Median: quantile(tiles, 0.5), Worst: quantile(tiles, 0.95), Measured: true, bin: p.bin}
	r.partMoved = quantile(tiles, 7.0/8) > maxInWorstEighth*r.softness() || r.Worst > maxWorst*r.softness()
	return r
}

// Warnings warns of a residual that gives edges a clearly false colour. subject names the frame, and advice may be empty.
func (r Residual) Warnings(subject, advice string) warn.List {
	const (
		cautionMedian, cautionWorst = 0.4, 1.0
		seriousMedian               = 1.0
		text                        = "%s is still out of register by %.2f px in the median and %.2f px at worst, so edges have false colours: %s"
	)
	advice = cmp.Or(advice, "something may have moved between filters, or they see the scene from different places")
	softness := r.softness()
	switch {
	case r.Median > seriousMedian*softness || r.partMoved:
		return warn.List{warn.Serious("misregistered", text, subject, r.Median, r.Worst, advice)}
	case r.Median > cautionMedian*softness || r.Worst > cautionWorst*softness:
		return warn.List{warn.Caution("misregistered", text, subject, r.Median, r.Worst, advice)}
	}
	return nil
}
