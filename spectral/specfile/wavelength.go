package specfile

import (
	"math"
	"regexp"
	"slices"
	"strings"
)

// Numbers outside this range are not taken for wavelengths in nm.
const shortestWavelength, longestWavelength = 100, 30_000

// The observers' tables span this range, in nm.
const shortestVisible, longestVisible = 360, 830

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

var lengthUnits = map[string]float64{
	"nm": 1, "nanometer": 1, "nanometre": 1, "um": 1e3, "micrometer": 1e3, "micrometre": 1e3, "micron": 1e3, "å": 0.1, "angstrom": 0.1,
}

// nanometresIn gives a unit of length in nm, or 0.
func nanometresIn(name string) float64 {
	return lengthUnits[strings.TrimSuffix(unitSpelling.Replace(strings.ToLower(name)), "s")]
}

// inNanometres rounds away the error of the product: 0.42 µm is 420 nm exactly.
func inNanometres(value, nmPerUnit float64) float64 {
	if nmPerUnit == 1 {
		return value
	}
	return math.Round(value*nmPerUnit*1e6) / 1e6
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
	return slices.Min(nm) <= 1000 && slices.Max(nm) >= shortestVisible
}
