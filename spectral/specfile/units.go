package specfile

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"github.com/tristim/tristim/spectral"
)

// unit is what a heading or note declares. The zero value declares nothing.
type unit struct {
	quantity spectral.Quantity
	divisor  float64 // brings values to the quantity's own scale; 0 if no scale is declared
}

// absorbance is recognised only to be refused: it would pass for a transmittance.
const absorbance spectral.Quantity = "absorbance"

// photons count a light in quanta. They are converted to [spectral.Relative].
const photons spectral.Quantity = "photons"

var (
	percent = unit{spectral.Reflectance, 100}

	percentSign = regexp.MustCompile(`(?:^|[^0-9 ]) *%|\b(?:percent|pct)\b`)
	wattUnit    = regexp.MustCompile(`(?:^|[^a-z0-9])(k|m|u|n|milli|micro|)w(?:atts?)?(?: per | *[/·*.⋅] *\(?| +| *\()(?:sr|c?m\^?-?2|nm|sqm)|` +
		`(?:^|[(\[]|(?:radiance|power|units?)\b.*\b)(m|u)w(?:$|[^a-z0-9 ]| m)`)
	photonUnit   = regexp.MustCompile(`(?:[µμu]|micro)mol\b|(?:photons?|quanta|\bph)(?: (?:ir)?radiance| flux| *[/·*] *\(?(?:s|sec|c?m))`)
	unitSpelling = strings.NewReplacer("µ", "u", "μ", "u", "²", "2", "⁻", "-", "¹", "1", "_", " ")
	wattDivisors = map[string]float64{"": 1, "k": 1e-3, "m": 1e3, "milli": 1e3, "u": 1e6, "micro": 1e6, "n": 1e9}
	declaration  = regexp.MustCompile(`(?i)^\W*(?:y[ -]?|data |spectral |mode/)?(?:units?|quantity)\b`)
)

// or fills in what u leaves open from a declaration of wider scope.
func (u unit) or(wider unit) unit {
	if u.quantity != spectral.Unknown && wider.quantity != spectral.Unknown && u.quantity != wider.quantity {
		return u
	}
	return unit{cmp.Or(u.quantity, wider.quantity), cmp.Or(u.divisor, wider.divisor)}
}

// parseUnit finds a quantity or unit in a heading. The percent sign of "Grey 18%" is not one.
func parseUnit(text string) unit {
	text = strings.ToLower(width.Fold.String(text))
	if text == "abs" || text == "abs." || text == "(abs)" || text == "[abs]" {
		return unit{quantity: absorbance}
	}
	if len(text) <= maxLabelLength && containsAny(text, "mol", "ph", "quanta") && photonUnit.MatchString(text) {
		return unit{quantity: photons, divisor: 1}
	}
	if len(text) > maxLabelLength || !containsAny(text, "%", "w", "flux", "refle", "trans", "radian", "absorb", "dens", "fract", "percent", "pct", "0-1") {
		return unit{}
	}
	text = unitSpelling.Replace(text)
	if match := wattUnit.FindStringSubmatch(text); match != nil {
		return radiometricUnit(text, wattDivisors[match[1]+match[2]])
	}
	named := unit{quantity: namedQuantity(text)}
	switch {
	case named.quantity != spectral.Unknown && named.quantity != spectral.Reflectance:
		return named
	case percentSign.MatchString(text) || containsAny(text, "(0-100)", "[0-100]"):
		return percent
	case containsAny(text, "fraction", "(0-1)", "[0-1]"):
		return unit{spectral.Reflectance, 1}
	}
	return named
}

func namedQuantity(text string) spectral.Quantity {
	switch {
	case containsAny(text, "relative power", "relative spectral power"):
		return spectral.Relative
	case containsAny(text, "relative", "normali", "standard", "target", "tile"):
		return spectral.Unknown // a scale that is not the quantity's own, or the name of an object
	case containsAny(text, "absorbance", "optical density"):
		return absorbance
	case strings.Contains(text, "irradiance"):
		return spectral.Irradiance
	case strings.Contains(text, "radiance") && !strings.Contains(text, "radiance factor"):
		return spectral.Radiance
	case containsAny(text, "radiant flux", "spectral flux", "radiant intensity"):
		return spectral.Flux
	case containsAny(text, "reflectance", "reflexion", "reflection", "transmittance", "transmission", "radiance factor"):
		return spectral.Reflectance
	}
	return spectral.Unknown
}

func radiometricUnit(text string, divisor float64) unit {
	u := unit{namedQuantity(text), divisor}
	perArea := containsAny(text, "m2", "m^2", "m-2", "m^-2", "sqm")
	switch {
	case !perArea && containsAny(text, "w/nm)", "w/nm]", "w/(sr nm)", "w/sr/nm)", "w/sr/nm]"):
		u.quantity = spectral.Flux
	case strings.Contains(text, "sr"):
		u.quantity = spectral.Radiance
	case perArea && u.quantity != spectral.Radiance:
		u.quantity = spectral.Irradiance
	}
	if containsAny(text, "cm2", "cm^2", "cm-2", "cm^-2") {
		u.divisor /= 1e4
	}
	if containsAny(text, "/um", " um)", " um]", "um-1", "um^-1", "·um", "*um") {
		u.divisor *= 1e3
	}
	return u
}

// splitHeading separates a sample's name from a unit in brackets after it.
func splitHeading(heading string) (name string, u unit) {
	if narrow := width.Fold.String(heading); strings.HasSuffix(narrow, ")") || strings.HasSuffix(narrow, "]") {
		if at := openingBracket(narrow); at > 0 {
			if u = parseUnit(narrow[at:]); u != (unit{}) {
				return strings.TrimSpace(narrow[:at]), u.or(parseUnit(heading))
			}
		}
	}
	return heading, parseUnit(heading)
}

// openingBracket finds the partner of the bracket that ends text, or gives -1.
func openingBracket(text string) int {
	depth := 0
	for i := len(text) - 1; i >= 0; i-- {
		switch text[i] {
		case ')', ']':
			depth++
		case '(', '[':
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return -1
}

// unitInNotes finds a line such as "Unit: %", or a title that gives a spectral quantity with its scale.
// Other notes hold units too ("Purity [%]", "Radiance [W/(sr m²)]"), which are not the table's.
func unitInNotes(notes []record) unit {
	found := perkinElmerUnit(notes)
	for _, note := range slices.Backward(notes) {
		text := strings.Trim(note.text, " \t,;\"")
		u, lower := parseUnit(text), strings.ToLower(text)
		switch {
		case u == (unit{}):
		case declaration.MatchString(text):
			found = found.or(u)
		case u.divisor == 0 || isDigit(text[len(text)-1]):
		case u.quantity == spectral.Reflectance && namedQuantity(lower) == spectral.Reflectance,
			u.quantity != spectral.Reflectance && strings.Contains(lower, "nm"):
			found = found.or(u)
		}
	}
	return found
}

// applyUnits converts each sample by its unit, and sets the quantity that they share.
func applyUnits(set *spectral.Set, units []unit, line int) error {
	first := units[0]
	for i, u := range units {
		if u.quantity == absorbance {
			return errorAt(line, "the values are absorbances; export them as transmittance")
		}
		if u.quantity != first.quantity || (u.divisor == 0) != (first.divisor == 0) {
			return errorAt(line, "samples %.60q and %.60q do not declare the same quantity; give each its unit, with one quantity in a file",
				set.Samples[0].Name, set.Samples[i].Name)
		}
		if u.divisor == 0 || u.divisor == 1 {
			continue
		}
		if !divideAll(set.Samples[i].Values, u.divisor) {
			return errorAt(line, "sample %.60q is too large to convert; check its unit", set.Samples[i].Name)
		}
		if i == 0 || u != units[i-1] && len(set.Notes) < maxNotes {
			set.Notes = append(set.Notes, fmt.Sprintf("values divided by %g, as the declared unit requires", u.divisor))
		}
	}
	if first == (unit{quantity: spectral.Reflectance}) {
		if err := settleReflectanceScale(set); err != nil {
			return errorAt(line, "%w", err)
		}
	}
	set.Quantity = first.quantity
	if first.quantity == photons {
		convertPhotons(set)
	}
	return nil
}

// convertPhotons weighs each count by its photons' energy, relative to those of 560 nm.
func convertPhotons(set *spectral.Set) {
	for _, sample := range set.Samples {
		for i, nm := range sample.Wavelengths {
			sample.Values[i] *= 560 / nm
		}
	}
	set.Quantity = spectral.Relative
	set.Notes = append(set.Notes, "the values count photons, and are converted to relative energy")
}

const maxNotes = 20

// divideAll reports whether the quotients are finite.
func divideAll(values []float64, divisor float64) bool {
	for i := range values {
		if values[i] /= divisor; math.IsInf(values[i], 0) {
			return false
		}
	}
	return true
}

// settleReflectanceScale serves files that say "reflectance" but not whether in percent.
func settleReflectanceScale(set *spectral.Set) error {
	spectra, note, err := set.Reflectances()
	if err != nil {
		return err
	}
	for i, spectrum := range spectra {
		set.Samples[i].Spectrum = spectrum
	}
	set.Notes = append(set.Notes, note)
	return nil
}
