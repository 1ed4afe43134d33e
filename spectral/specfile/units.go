package specfile

import (
	"cmp"
	"regexp"
	"strings"

	"golang.org/x/text/width"

	"github.com/tristim/tristim/spectral"
)

// unit is what a heading or note declares. The zero value declares nothing.
type unit struct {
	quantity spectral.Quantity
	divisor  float64 // brings values to the quantity's own scale; 0 if no scale is declared
}

// These quantities are converted or refused, and never reach a set.
const (
	absorbance  spectral.Quantity = "absorbance"
	absorptance spectral.Quantity = "absorptance"
	photons     spectral.Quantity = "photons"
	nonlinear   spectral.Quantity = "logarithms or coefficients"
)

var (
	percent = unit{quantity: spectral.Reflectance, divisor: 100}

	percentSign = regexp.MustCompile(`(?:^|[^0-9 ]) *%|\b(?:percent(?:age)?|pct)\b|[(\[]0-100[)\]]`)
	wattUnit    = regexp.MustCompile(`(?:^|[^a-z0-9])(k|m|u|n|milli|micro|)w(?:atts?)?(?: per | *[/·*.⋅] *\(?| +| *\()(?:sr|[cm]?m\^?-?2|nm|sqm)|` +
		`(?:^|[(\[]|(?:radiance|power|units?)\b.*\b)(m|u)w(?:$|[^a-z0-9 ]| m)`)
	photonUnit = regexp.MustCompile(`^\W*photons\W*$|(?:u|micro)mol(?:es?)?\b|[(\[]mol[ /·*]+\(?(?:s|c?m)|\bue/|` +
		`(?:photons?|quanta|\bph)(?: (?:ir)?radiance| flux| *[/·*] *\(?(?:s|sec|c?m))`)
	countUnit = regexp.MustCompile(`(?:^|[(\[])(?:raw )?(?:counts?|cts|dn|adu)(?:$|[)\]])|^scope(?: corrected.*)?$`)
	// nonlinearSign finds what is a function of a spectrum, but not one that can be undone without knowing more.
	nonlinearSign = regexp.MustCompile(`[(\[]db[m)\]]|^log(?:10|arithm)? (?:sens|quant|eps|rel)|\bk/s\b|kubelka|molar (?:ext|abs)`)
	// absorbanceSign does not match "OD 2", which names a filter.
	absorbanceSign = regexp.MustCompile(`(?:^|[(\[])(?:abs|o\.?d)\.?(?:$| *[)\](\[])|[a-z] od$|^-log|^log ?\(?1/[rt]|^abs\.? \d+$|^density$`)
	areaUnit       = regexp.MustCompile(`(cm|mm)\^?-?2`)
	bandwidthUnit  = regexp.MustCompile(`(?:[/·*⋅]|per )(um|micron|micromet(?:er|re)|å|angstrom)|(um|micron|å)\^?-1| (um|micron|å)[)\]]`)
	squareMetresIn = map[string]float64{"cm": 1e-4, "mm": 1e-6}
	// A question mark is what is left of µ or ² after a wrong code page.
	unitSpelling = strings.NewReplacer("µ", "u", "μ", "u", "²", "2", "⁻", "-", "¹", "1", "_", " ",
		"?w", "uw", "\uFFFDw", "uw", "cm?", "cm2", "cm\uFFFD", "cm2")
	wattDivisors = map[string]float64{"": 1, "k": 1e-3, "m": 1e3, "milli": 1e3, "u": 1e6, "micro": 1e6, "n": 1e9}
)

// or fills in what u leaves open from a declaration of wider scope.
func (u unit) or(wider unit) unit {
	if u.quantity != spectral.Unknown && wider.quantity != spectral.Unknown && u.quantity != wider.quantity {
		return u
	}
	return unit{quantity: cmp.Or(u.quantity, wider.quantity), divisor: cmp.Or(u.divisor, wider.divisor)}
}

// parseUnit finds a quantity or unit in a heading. The percent sign of "Grey 18%" is not one.
func parseUnit(text string) unit {
	if len(text) > maxLabelLength || isNumberedName(text) {
		return unit{}
	}
	text = unitSpelling.Replace(strings.ToLower(width.Fold.String(text)))
	if photonUnit.MatchString(text) {
		return unit{quantity: photons, divisor: 1}
	}
	if match := wattUnit.FindStringSubmatch(text); match != nil {
		return radiometricUnit(text, wattDivisors[match[1]+match[2]])
	}
	named := unit{quantity: namedQuantity(text)}
	switch {
	case countUnit.MatchString(text):
		return unit{quantity: spectral.Counts, divisor: 1}
	case nonlinearSign.MatchString(text):
		return unit{quantity: nonlinear}
	case named.quantity != spectral.Unknown && named.quantity != spectral.Reflectance:
		return named
	case percentSign.MatchString(text):
		return percent
	case absorbanceSign.MatchString(text) && (named == unit{} || strings.ContainsAny(text, "([")):
		return unit{quantity: absorbance}
	case containsAny(text, "fraction", "(0-1)", "[0-1]", "[1.0]"):
		return unit{quantity: spectral.Reflectance, divisor: 1}
	}
	return named
}

func namedQuantity(text string) spectral.Quantity {
	switch {
	case containsAny(text, "relative power", "relative spectral power"):
		return spectral.Relative
	case containsAny(text, "relative", "normali", "standard", "target", "tile"):
		return spectral.Unknown // a scale that is not the quantity's own, or the name of an object
	case containsAny(text, "absorbanc", "absorbanz", "assorbanza", "absorption", "extinktion", "吸光度", "optical density"):
		return absorbance
	case strings.Contains(text, "absorptance"):
		return absorptance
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
	u := unit{quantity: namedQuantity(text), divisor: divisor}
	perArea := containsAny(text, "m2", "m^2", "m-2", "m^-2", "sqm")
	switch {
	case !perArea && containsAny(text, "w/nm)", "w/nm]", "w/(sr nm)", "w/sr/nm)", "w/sr/nm]"):
		u.quantity = spectral.Flux
	case strings.Contains(text, "sr"):
		u.quantity = spectral.Radiance
	case perArea && u.quantity != spectral.Radiance:
		u.quantity = spectral.Irradiance
	}
	if match := areaUnit.FindStringSubmatch(text); match != nil {
		u.divisor *= squareMetresIn[match[1]]
	}
	if match := bandwidthUnit.FindStringSubmatch(text); match != nil {
		u.divisor *= nanometresIn(match[1] + match[2] + match[3])
	}
	return u
}

// splitHeading separates a sample's name from a unit in brackets after it.
func splitHeading(heading string) (name string, u unit) {
	if narrow := width.Fold.String(heading); strings.HasSuffix(narrow, ")") || strings.HasSuffix(narrow, "]") {
		if at := openingBracket(narrow); at > 0 {
			if u = parseUnit(narrow[at:]); u != (unit{}) {
				return strings.TrimRight(narrow[:at], " /"), u.or(parseUnit(heading))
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
