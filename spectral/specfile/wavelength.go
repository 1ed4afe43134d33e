package specfile

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
)

// Numbers outside this range are not taken for wavelengths in nm.
const shortestWavelength, longestWavelength = 100, 30_000

// maxLabelLength bounds the cells that are searched for labels and units.
const maxLabelLength = 200

var wavelengthLabel = regexp.MustCompile(
	`^(?:(?:spectral|spectrum|spec|data|nm|pct|dec|wavelength|wl|lambda|λ|reflectance|refl|band|le|ee|[rtxw])[ _.:(]*)*` +
		`(\d{3,5}(?:[.,]\d+)?)[ _]*[(\[]?(?:nm)?[)\]]?$`)

// parseWavelength reads a number in nm, bare or labelled: 380, 380nm, nm380, SPEC_380, Spectral Data 380[nm].
func parseWavelength(cell string) (nm float64, ok bool) {
	nm, _, ok = parseNumber(cell)
	if !ok && len(cell) <= maxLabelLength && strings.ContainsAny(cell, "123456789") {
		if match := wavelengthLabel.FindStringSubmatch(strings.ToLower(cell)); match != nil {
			nm, _, ok = parseNumber(match[1])
		}
	}
	return nm, ok && nm >= shortestWavelength && nm <= longestWavelength
}

func isWavelength(cell string) bool {
	_, ok := parseWavelength(cell)
	return ok
}

// axis is the wavelengths of a table in ascending order.
type axis struct {
	nm    []float64
	place []int // for each wavelength in the file's order, its index in nm
}

// newAxis takes wavelengths that ascend or descend, or an even grid in any order. Disorder on an
// uneven grid is more likely a slip of the hand. lineOf gives the line of a wavelength.
func newAxis(listed []float64, lineOf func(index int) int) (axis, error) {
	if len(listed) > MaxWavelengths {
		return axis{}, errorAt(lineOf(MaxWavelengths), "over the limit of %d wavelengths; resample the spectra", MaxWavelengths)
	}
	order := make([]int, len(listed))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(listed[a], listed[b]) })
	sorted := axis{make([]float64, len(listed)), make([]int, len(listed))}
	for rank, i := range order {
		if rank > 0 && listed[i] == sorted.nm[rank-1] {
			return axis{}, errorAt(lineOf(i), "the wavelength %g nm occurs twice (first on line %d); keep one table, with each wavelength once",
				listed[i], lineOf(order[rank-1]))
		}
		sorted.nm[rank], sorted.place[i] = listed[i], rank
	}
	if turn := firstTurn(listed); turn > 0 && !isEven(sorted.nm) {
		return axis{}, errorAt(lineOf(turn), "the wavelengths are out of order at %g, %g; correct or sort them", listed[turn-1], listed[turn])
	}
	if !touchesVisible(listed) {
		return axis{}, errorAt(lineOf(0), "the wavelengths %g to %g miss the visible range; give them in nm", sorted.nm[0], slices.Max(listed))
	}
	return sorted, nil
}

// firstTurn is the index at which a sequence changes direction, or 0.
func firstTurn(nm []float64) int {
	for i := 2; i < len(nm); i++ {
		if (nm[i]-nm[i-1])*(nm[i-1]-nm[i-2]) < 0 {
			return i
		}
	}
	return 0
}

func isEven(nm []float64) bool {
	for i := 2; i < len(nm); i++ {
		if math.Abs(nm[i]-nm[i-1]-(nm[1]-nm[0])) > 1e-6 {
			return false
		}
	}
	return true
}

// touchesVisible admits the near infrared, which a silicon sensor sees.
func touchesVisible(nm []float64) bool {
	return slices.Min(nm) <= 1000 && slices.Max(nm) >= 360
}
