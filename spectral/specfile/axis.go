package specfile

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// axis puts the wavelengths of a table in ascending order, each once.
type axis struct {
	nm     []float64
	listed []float64 // in the file's order
	place  []int     // for each listed wavelength, its index in nm; nil if they are the same
	// untidy are the listed wavelengths that repeat or step back, and tidy the others, ascending. Both are nil if all is in order.
	tidy, untidy []int
	lineOf       func(listed int) int
}

// newAxis takes wavelengths that ascend or descend, or an even grid in any order. They may repeat or step back a little,
// as where two detectors overlap or a plot was traced. Greater disorder is more likely a slip of the hand.
func newAxis(listed []float64, lineOf func(index int) int) (*axis, error) {
	const longestStepBack = 0.05 // of the whole range
	if len(listed) > MaxWavelengths {
		return nil, errorAt(lineOf(MaxWavelengths), "over the limit of %d wavelengths; resample the spectra", MaxWavelengths)
	}
	a := &axis{nm: slices.Compact(slices.Sorted(slices.Values(listed))), listed: listed, lineOf: lineOf}
	if len(a.nm) < 2 {
		return nil, errorAt(lineOf(0), "a spectrum needs at least two wavelengths; export it again")
	}
	shortest, longest := a.nm[0], a.nm[len(a.nm)-1]
	if !slices.Equal(a.nm, listed) {
		for _, nm := range listed {
			a.place = append(a.place, sort.SearchFloat64s(a.nm, nm))
		}
	}
	if len(a.nm) < len(listed) || firstTurn(listed) > 0 && !isEven(a.nm) {
		direction := math.Copysign(1, listed[len(listed)-1]-listed[0])
		reached := math.Inf(-1)
		for i, nm := range listed {
			stepBack := reached - direction*nm
			switch {
			case stepBack < 0:
				a.tidy = append(a.tidy, i)
				reached = direction * nm
			case stepBack > longestStepBack*(longest-shortest):
				return nil, a.disorder(i, "")
			default:
				a.untidy = append(a.untidy, i)
			}
		}
		slices.SortFunc(a.tidy, func(i, j int) int { return cmp.Compare(listed[i], listed[j]) })
	}
	if !touchesVisible(listed) {
		return nil, errorAt(lineOf(0), "the wavelengths %g to %g miss the visible range; give them in nm, %s, or %s",
			shortest, longest, nameUnit, nameColumns)
	}
	return a, nil
}

// disorder describes a wavelength that repeats or steps back. detail is added to the description.
func (a *axis) disorder(i int, detail string) error {
	if first := slices.Index(a.listed, a.listed[i]); first < i {
		return errorAt(a.lineOf(i), "the wavelength %g nm occurs twice (first on line %d)%s; keep one table, with each wavelength once",
			a.listed[i], a.lineOf(first), detail)
	}
	return errorAt(a.lineOf(i), "the wavelengths are out of order at %g, %g%s; correct or sort them", a.listed[i-1], a.listed[i], detail)
}

// arrange takes values in the file's order, and gives one for each of the axis's wavelengths.
func (a *axis) arrange(values []float64) ([]float64, error) {
	if a.place == nil {
		return values, nil
	}
	if err := a.checkUntidy(values); err != nil {
		return nil, err
	}
	means := make([]float64, len(a.nm))
	counts := make([]float64, len(a.nm))
	for i, place := range a.place {
		counts[place]++
		means[place] += values[i]/counts[place] - means[place]/counts[place]
	}
	return means, nil
}

// checkUntidy refuses a repeated or misplaced point that is off the curve through the others. A traced curve may be
// steep, so the point need only lie between the values close by. Detectors overlap in the infrared, and disagree there.
func (a *axis) checkUntidy(values []float64) error {
	const (
		closeBy   = 5.0  // nm: a pixel or two of a plot
		tolerance = 0.02 // of the peak
	)
	peak := 0.0
	for _, i := range a.tidy {
		peak = max(peak, math.Abs(values[i]))
	}
	traced := !isEven(a.nm)
	for _, i := range a.untidy {
		nm := a.listed[i]
		above := sort.Search(len(a.tidy), func(k int) bool { return a.listed[a.tidy[k]] > nm })
		from, to := max(above-1, 0), min(above, len(a.tidy)-1)
		if a.listed[a.tidy[from]] == nm {
			to = from
		}
		if traced && from > 0 && nm-a.listed[a.tidy[from-1]] <= closeBy {
			from--
		}
		if traced && to+1 < len(a.tidy) && a.listed[a.tidy[to+1]]-nm <= closeBy {
			to++
		}
		lowest, highest := math.Inf(1), math.Inf(-1)
		for _, k := range a.tidy[from : to+1] {
			lowest, highest = min(lowest, values[k]), max(highest, values[k])
		}
		if (nm < longestVisible || !traced) && (values[i] < lowest-tolerance*peak || values[i] > highest+tolerance*peak) {
			return a.disorder(i, ", with values that conflict")
		}
	}
	return nil
}
