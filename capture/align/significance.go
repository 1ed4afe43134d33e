package align

import "math"

// bendGroups are the terms that are taken or left together, the least likely first.
var bendGroups = [][]int{
	{radialQuintic},
	{decentringX, decentringY},
	{stretching, shearing},
	{perspectiveX, perspectiveY},
	{radialCubic},
}

// unbent returns the terms of a similarity, and those that have slack.
func (p problem) unbent() termSet {
	set := firstTerms(firstBend)
	for term, slack := range p.slack {
		set[term] = set[term] || slack > 0
	}
	return set
}

// fitSimilarity fits the shift, and the scale and the rotation unless they are within the noise of the base's.
// The errors remain those of the full fit, since leaving a term out does not make it known,
// unless the tiles say next to nothing about it.
func (p problem) fitSimilarity() fit {
	const significant = 2.5 // standard errors
	full := p.fit(p.unbent())
	free, determined := full.free, true
	for _, term := range []int{scaling, turning} {
		if p.slack[term] == 0 && math.Abs(full.values[term]-p.base[term]) < max(significant*full.standardError(term), p.minChange) {
			free = free.without(term)
			determined = determined && full.standardError(term) < p.bin
		}
	}
	if free == full.free {
		return full
	}
	p.start = full.values
	reduced := p.fit(free)
	if determined {
		reduced.covariance = full.covariance
	}
	return reduced
}

// fitBends is fitSimilarity, with each group of bending terms that the tiles clearly show to differ from the base's.
// A group must move the tiles by minEffect pixels, in root mean square, and be known to maxError pixels at the corners.
func (p problem) fitBends(minEffect, maxError float64) fit {
	const (
		minVotesPerTerm = 2.5
		// A bend lessens most residuals. One that only reaches for a part of the scene that moved leaves the median as it was.
		clearlyTighter = 0.9
	)
	plain := p.fitSimilarity()
	free := firstTerms(termCount)
	for _, group := range bendGroups {
		if p.slack[group[0]] == 0 && totalVotes(p.equations) < minVotesPerTerm*float64(len(free.list())) {
			free = free.without(group...)
		}
	}
	if free == p.unbent() {
		return plain
	}
	p.start = plain.values
	full := p.fit(free)
	for _, group := range bendGroups {
		if free[group[0]] && p.slack[group[0]] == 0 && !p.supports(group, free, &full, minEffect, maxError) {
			free = free.without(group...)
		}
	}
	if free == p.unbent() {
		return plain
	}
	p.start = full.values
	if bent := p.fit(free); bent.sigma < clearlyTighter*plain.sigma {
		return bent
	}
	return plain
}

// supports reports whether a group is needed among the free terms, under the weights and the scatter of the full fit.
func (p problem) supports(group []int, free termSet, full *fit, minEffect, maxError float64) bool {
	// Chance reaches about 7 and 9 once in a hundred times, for one term and two. Tiles overlap, so this asks for more.
	const minChiSquare = 14
	weigh := func(e *equation) float64 { return e.robustWeight(full.values, full.scale) }
	with, covariance, okWith := p.solve(free, weigh)
	without, _, okWithout := p.solve(free.without(group...), weigh)
	if !okWith || !okWithout {
		return false
	}
	for _, term := range group {
		if full.sigma*math.Sqrt(covariance[term][term]) > maxError {
			return false
		}
	}
	change := with.plus(without, -1)
	var squares, total float64
	for i := range p.equations {
		e := &p.equations[i]
		moved := e.row.dot(&change)
		squares += weigh(e) * moved * moved
		total += weigh(e)
	}
	return squares > minChiSquare*full.sigma*full.sigma && squares > minEffect*minEffect*total
}
