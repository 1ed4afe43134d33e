package specfile

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// key reduces a heading to its lower-case letters and digits, up to any bracket.
func key(heading string) string {
	if at := strings.IndexAny(heading, "(["); at > 0 {
		heading = heading[:at]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
}

var (
	wavelengthKey = regexp.MustCompile(`^(?:(?:nm|nanomet(?:er|re)s?|um|µm|μm|micromet(?:er|re)s?|microns?|` +
		`wl|wave|wvl|lambda|λ|spectralnm)(?:nm)?$|` +
		`wavelen|wlength|wellenl|longueurd|longitudde|lunghezzad|golflengte|波長|波长)`)
	otherAxis = regexp.MustCompile(`(?i)^\W*(?:wave ?numbers?|raman shifts?|pixels?|frequency|1/cm|cm-1) *(?:$|[(\[])|` +
		`[(\[](?:1/cm|cm\^?-1|cm⁻¹|ev|thz)[)\]]`)
	deviationHeading = regexp.MustCompile(`(?:^|[^a-z0-9])(?:st(?:an)?d(?:ard)?[ ._]*(?:dev(?:iation)?|err(?:or)?)|` +
		`sd|std|stabw|standardabweichung|uncertainty)\.? *(?:[(\[].*)?$|^(?:stdev|stddev|std\.? dev|σ|±)`)

	// nameKeys head the columns that may name samples, best first.
	nameKeys = []string{
		"samplename", "name", "patchname", "colorname", "colourname", "sampleloc", "patch", "label", "sample",
		"color", "colour", "sampleid", "sampleid1", "sampleid2", "patchid", "id", "no", "nr", "number", "index",
	}
	// asideKeys head columns that are not spectra, in a table with samples in columns.
	asideKeys = []string{
		"index", "idx", "no", "nr", "id", "row", "chan", "unnamed0", "note", "notes", "comment", "comments", "remark", "remarks",
		"gain", "range", "fwhm",
	}
)

// isNumberedName finds names such as A12, which mean nothing more. It spares most of a million names the patterns.
func isNumberedName(heading string) bool {
	return len(strings.TrimRight(heading, "0123456789")) <= 1 && heading != "%"
}

func isWavelengthHeading(heading string) bool {
	if startsLikeNumber(heading) || len(heading) > maxLabelLength || isNumberedName(heading) {
		return false
	}
	lower := strings.ToLower(heading)
	return wavelengthKey.MatchString(key(heading)) && !isWavelength(heading) || lower == "x (nm)" || lower == "x [nm]"
}

func isNameHeading(heading string) bool {
	return heading == "#" || slices.Contains(nameKeys, key(heading))
}

func isTimeHeading(heading string) bool {
	return strings.HasPrefix(key(heading), "date") || strings.HasPrefix(key(heading), "time")
}

// isSymbol finds names that tell what is measured, and not of what.
func isSymbol(name string) bool {
	return slices.Contains([]string{"le", "ee", "ie", "phie"}, key(name))
}

func isAsideHeading(heading string) bool {
	return heading == "#" || slices.Contains(asideKeys, key(heading)) || isOtherAxis(heading)
}

// isOtherAxis finds what spectra are listed against in place of wavelengths, in numbers that may look like them.
func isOtherAxis(heading string) bool {
	return len(heading) <= maxLabelLength && !isNumberedName(heading) && otherAxis.MatchString(heading)
}

func isDeviationHeading(heading string) bool {
	lower := strings.ToLower(heading)
	// The plain search spares most of a million names the pattern.
	return containsAny(lower, "st", "sd", "unc", "σ", "±") && deviationHeading.MatchString(lower)
}

// isSummaryRow finds the rows that a spreadsheet's user adds below the samples.
func isSummaryRow(name string) bool {
	return isDeviationHeading(name) || strings.EqualFold(name, "total") || strings.EqualFold(name, "sum")
}

func containsAny(text string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(text, part) })
}

var illuminantName = regexp.MustCompile(`(?i)(?:^|[^a-z0-9])(D\d\d|FL?\d\d?|[ACE])(?:$|[^a-z0-9])`)

// findIlluminant picks a standard illuminant's name out of a short declaration.
func findIlluminant(text string) string {
	if match := illuminantName.FindStringSubmatch(text); match != nil {
		return strings.ToUpper(match[1])
	}
	return ""
}

var observerAngle = regexp.MustCompile(`(?:^|[^0-9.])(2|10)(?:$|[^0-9])`)

// findObserver picks 2 or 10 degrees out of a short declaration, or gives 0.
func findObserver(text string) int {
	match := observerAngle.FindStringSubmatch(text)
	switch {
	case match == nil:
		return 0
	case match[1] == "2":
		return 2
	}
	return 10
}
