package specfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tristim/tristim/spectral"
)

const declarationLabels = `(?:(?:y|data|spectral|mode)[ _/-]?)?(?:units?|quantity)|technique|spectrum file is|` +
	`(?:y|data|spectrum|measurement|measuring|photometric|scan|sci|ordinate)[ _-]?(?:mode|type)|mode`

var (
	// declaration matches the label of a line such as "Unit: %" or "Measuring mode,Radiance".
	declaration      = regexp.MustCompile(`(?i)^\W*(?:` + declarationLabels + `|measurement)(?:\b[\s":=,;>-]*)`)
	declarationLabel = regexp.MustCompile(`(?i)^(?:` + declarationLabels + `)\W*$`)
	// quantityTitle matches a line that is only the name of a quantity.
	quantityTitle = regexp.MustCompile(`^\W*(?:spectral |absolute )?(?:absorbance|optical density|(?:ir)?radiance|reflectance|transmittance)` +
		`(?: data| spectrum| spectra)?\W*$`)
)

// makersPhrases are the ways in which instruments imply a unit.
var makersPhrases = map[*regexp.Regexp]string{
	regexp.MustCompile(`^jaz absolute irradiance file`):          "µW/cm²/nm", // Ocean
	regexp.MustCompile(`^data from .*absoluteirradiance.* node`): "µW/cm²/nm", // OceanView names a file after its mode
	regexp.MustCompile(`^data from .*absorbance.* node`):         "absorbance",
	regexp.MustCompile(`\babsor-> `):                             "absorbance",     // StellarNet
	regexp.MustCompile(`^rem:.*\(qntm\)`):                        "µmol/(m² s nm)", // LI-COR
}

func isDeclarationLabel(cell string) bool {
	return !isNumberedName(cell) && !startsLikeNumber(cell) && declarationLabel.MatchString(cell)
}

// unitInNotes gathers what the lines above a table state about its values. The nearest counts first.
func unitInNotes(notes []record) unit {
	var found unit
	for i, note := range slices.Backward(notes) {
		text := strings.Trim(note.text, " \t,;\"")
		if i >= 2 && strings.TrimSpace(notes[i-2].text) == "#GR" { // PerkinElmer gives A, %T or %R there
			text = "Unit: " + strings.Replace(text, "A", "absorbance", 1)
		}
		found = found.or(unitInNote(text))
	}
	return found
}

// unitInNote reads a declaration, or a title that gives a spectral quantity. Other notes hold units too
// ("Purity [%]", "Radiance [W/(sr m²)]"), which are not the table's.
func unitInNote(text string) unit {
	if len(text) > maxLabelLength {
		return unit{}
	}
	lower := strings.ToLower(text)
	for phrase, meaning := range makersPhrases {
		if phrase.MatchString(lower) {
			return parseUnit(meaning)
		}
	}
	u := parseUnit(text)
	label := declaration.FindString(lower)
	switch {
	case containsAny(label, ":", "=", ",", ";", ">", "\t", "unit", "quantity", " is"): // but not "Measurement of ..."
		return parseUnit(lower[len(label):]).or(u)
	case quantityTitle.MatchString(lower):
		return u
	case u.divisor == 0 || isDigit(text[len(text)-1]):
	case u.quantity == spectral.Reflectance && namedQuantity(lower) == spectral.Reflectance,
		u.quantity != spectral.Reflectance && strings.Contains(lower, "nm"):
		return u
	}
	return unit{}
}

var wavelengthUnit = regexp.MustCompile(`(?:^|[\t,;"]|[#:] +)(?:wavelengths?|wave|wl|wvl|lambda|λ|x[ _]?units?)(?:[ _]units?| in)?[\s_(\[:=,;/"]+` +
	`(nm|[uµμ]m|micro(?:meter|metre|n)s?|å|angstroms?)(?:$|[^a-z])`)

// wavelengthUnitInNotes gives the unit of the wavelengths in nm. It is 1 unless the file states another unit, and nm nowhere.
func wavelengthUnitInNotes(records []record) float64 {
	const searched = 200
	nmPerUnit := 1.0
	for _, r := range records[:min(len(records), searched)] {
		text := strings.ToLower(strings.TrimSpace(r.text[:min(len(r.text), maxLabelLength)]))
		for _, match := range wavelengthUnit.FindAllStringSubmatch(text, -1) {
			nmPerUnit = nanometresIn(match[1])
			if nmPerUnit == 1 {
				return 1
			}
		}
	}
	return nmPerUnit
}

var axisNote = regexp.MustCompile(`(?i)^\W*x[ _]?(?:axis[ _]?)?(?:units?|mode)[\s:=,;"]+([^\t,;"]*)`)

// checkAxis refuses a table whose heading or notes say that it does not list wavelengths, unless the user says that it does.
func (t table) checkAxis(h header, nmColumn int) error {
	if t.reading.nmPerUnit != 0 || len(t.Columns) > 1 || isWavelengthHeading(h.headings.at(nmColumn)) {
		return nil
	}
	stated := record{line: t.records[h.index].line, text: h.headings.at(nmColumn)}
	for _, note := range t.records[:h.index] {
		if match := axisNote.FindStringSubmatch(note.text); match != nil && !isOtherAxis(stated.text) {
			stated = record{line: note.line, text: match[1]}
		}
	}
	if !isOtherAxis(stated.text) {
		return nil
	}
	return errorAt(stated.line, "the values are listed against %.60q; export them against wavelengths, or if those are nm, %s", stated.text, nameUnit)
}

var (
	illuminantNote = regexp.MustCompile(`(?i)illumina(?:nt|tion)(?:_name)?[\s:=,;"]+([^\s,;"]+)`)
	observerNote   = regexp.MustCompile(`(?i)observer(?:[ _]?angle)?[\s:=,;"]+([^\s,;"]+)`)
)

// readConditions finds the illuminant and observer in a heading such as "L* (D65/10)", or else in notes.
func readConditions(set *spectral.Set, heading string, notes []record) {
	for _, note := range notes {
		if match := illuminantNote.FindStringSubmatch(note.text); match != nil && findIlluminant(match[1]) != "" {
			set.Illuminant = findIlluminant(match[1])
		}
		if match := observerNote.FindStringSubmatch(note.text); match != nil && findObserver(match[1]) != 0 {
			set.Observer = findObserver(match[1])
		}
	}
	if at := strings.IndexAny(heading, "(["); at >= 0 && findIlluminant(heading[at:]) != "" {
		set.Illuminant = findIlluminant(heading[at:])
		set.Observer = max(set.Observer, findObserver(heading[at:]))
	}
}
