package align

import "math"

// agreement sums up the equations that a fit meets, beside all that there are.
// A tile finds something even in an unrelated frame, so only this tells a true fit.
type agreement struct {
	count, allCount   int
	weight, allWeight float64
	directions        symmetric // the weighted sum of the outer products of their axes
}

func newAgreement(equations []equation, p terms, tolerance float64) agreement {
	a := agreement{allCount: len(equations)}
	for _, e := range equations {
		a.allWeight += e.weight
		if math.Abs(e.residual(p)) < tolerance {
			x, y := e.row[shiftX], e.row[shiftY]
			a.count++
			a.weight += e.weight
			a.directions = a.directions.plus(symmetric{xx: x * x, xy: x * y, yy: y * y}.scaled(e.weight))
		}
	}
	return a
}

// quality is the mean weight of those that agree, near 1 for sharp, clean edges.
func (a agreement) quality() float64 { return a.weight / float64(max(a.count, 1)) }

// convincing reports whether the fit is more than chance, and holds in every direction.
func (a agreement) convincing() bool {
	const (
		minCount       = 6
		minCountShare  = 0.4
		minWeightShare = 0.6
		minQuality     = 0.12
		minInWeakest   = 1.0 // as much as one clean edge
	)
	_, weakest := a.directions.eigenvalues()
	return a.count >= minCount && float64(a.count) >= minCountShare*float64(a.allCount) &&
		a.weight >= minWeightShare*a.allWeight && a.quality() >= minQuality && weakest >= minInWeakest
}
