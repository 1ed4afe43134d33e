package specfile

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/tristim/tristim/spectral"
)

// cgatsTable is one table of a CGATS.17 or IT8.7 file, or of Argyll's and X-Rite's dialects.
type cgatsTable struct {
	header     []record
	keywords   map[string]record // values, by upper-case keyword
	fields     row
	fieldsLine int
	data       []record
}

const cgatsPadding = " \t,;\""

// cutKeyword splits a line into its first word, in upper case, and the rest. Spreadsheets add padding.
func cutKeyword(text string) (keyword, value string) {
	text = strings.TrimLeft(text, cgatsPadding)
	end := strings.IndexAny(text, cgatsPadding+"#")
	if end < 0 {
		end = len(text)
	}
	return strings.ToUpper(text[:end]), text[end:]
}

func isCGATS(records []record) bool {
	return slices.ContainsFunc(records[:min(len(records), maxNoteRecords)], func(r record) bool {
		keyword, _ := cutKeyword(r.text)
		return keyword == "BEGIN_DATA_FORMAT"
	})
}

// parseCGATS reads the one table that has spectra or colours. Argyll appends others, of device curves.
func (r *reading) parseCGATS(records []record) (*spectral.Set, error) {
	unquoteWholeRows(records, "\t\"")
	var set *spectral.Set
	firstLine := records[0].line
	for len(records) > 0 {
		t, rest, err := cutCGATSTable(records)
		if err != nil {
			return nil, err
		}
		records = rest
		if err := t.spreadPairs(); err != nil {
			return nil, err
		}
		f, err := newFields(t.fields, t.fieldsLine)
		switch {
		case err != nil:
			return nil, err
		case len(f.valueColumns()) == 0:
			continue
		case set != nil:
			return nil, errorAt(t.fieldsLine, "a second table of measurements starts here; keep one in a file")
		}
		if set, err = r.readCGATS(&t, f); err != nil {
			return nil, err
		}
	}
	if set == nil {
		return nil, errorAt(firstLine, "the CGATS file has no spectral, XYZ or LAB fields; export it with measurements")
	}
	return set, nil
}

// cutCGATSTable reads up to END_DATA. Text after the last table gives a table without fields.
func cutCGATSTable(records []record) (t cgatsTable, rest []record, err error) {
	t.keywords = map[string]record{}
	inFormat := false
	for i, r := range records {
		keyword, value := cutKeyword(r.text)
		switch {
		case keyword == "":
		case keyword == "BEGIN_DATA_FORMAT":
			inFormat, t.fieldsLine = t.addFields(value), r.line
		case inFormat:
			inFormat = t.addFields(r.text)
		case keyword == "BEGIN_DATA":
			return t.cutData(records[i:])
		default:
			value, _, _ = strings.Cut(value, "#")
			t.header = append(t.header, r)
			t.keywords[keyword] = record{r.line, strings.Trim(value, cgatsPadding)}
		}
	}
	if t.fieldsLine > 0 {
		return t, nil, errorAt(records[len(records)-1].line, "the file ends before BEGIN_DATA, so it is cut short; export it again")
	}
	return t, nil, nil
}

// addFields reports whether the list of fields goes on.
func (t *cgatsTable) addFields(text string) bool {
	text, _, _ = strings.Cut(text, "#")
	for _, field := range spaces.split(strings.NewReplacer(",", " ", ";", " ").Replace(text)) {
		if strings.EqualFold(field, "END_DATA_FORMAT") {
			return false
		}
		t.fields = append(t.fields, field)
	}
	return true
}

func (t *cgatsTable) cutData(records []record) (cgatsTable, []record, error) {
	for i, r := range records[1:] {
		if keyword, _ := cutKeyword(r.text); keyword == "END_DATA" {
			return *t, records[i+2:], nil
		}
		if !strings.HasPrefix(strings.TrimSpace(r.text), "#") {
			t.data = append(t.data, r)
		}
	}
	return *t, nil, errorAt(records[len(records)-1].line, "the file ends before END_DATA, so it is cut short; export it again")
}

func (r *reading) readCGATS(t *cgatsTable, f *fields) (*spectral.Set, error) {
	if err := t.checkCounts(f); err != nil {
		return nil, err
	}
	all := make([]series, len(t.data))
	var cells row
	for i, line := range t.data {
		var err error
		if cells, err = t.splitData(cells, line); err != nil {
			return nil, err
		}
		if i == 0 {
			f.chooseName(cells)
		}
		if all[i], err = f.readSeries(cells, line.line); err != nil {
			return nil, err
		}
	}
	if f.bands != nil {
		t.refineWavelengths(f.wavelengths.nm)
	}
	declared, err := t.unit()
	if err != nil {
		return nil, err
	}
	set, err := r.completeRows(f, all, declared)
	if err != nil {
		return nil, err
	}
	readConditions(set, "", t.header)
	if set.Illuminant != "" || f.xyz == nil && f.lab == nil {
		return set, nil
	}
	described := slices.Compact(describedIlluminant.FindAllString(t.keywords["DESCRIPTOR"].text+" "+t.keywords["FILE_DESCRIPTOR"].text, -1))
	switch {
	case len(described) == 1:
		set.Illuminant = described[0]
		r.note("the colours are for %s, which the DESCRIPTOR names", set.Illuminant)
	case f.lab != nil:
		set.Illuminant = "D50"
		r.note("the file names no illuminant, so its Lab values are for D50, as is the rule in CGATS")
	}
	return set, nil
}

// describedIlluminant leaves out the single letters, and a camera such as the D70.
var describedIlluminant = regexp.MustCompile(`\bD(?:50|55|65|75)\b`)

// splitData takes the separator that gives a cell for each field. The standard has white space; files
// with tabs leave names with spaces unquoted, and spreadsheets write commas or semicolons.
func (t *cgatsTable) splitData(cells row, r record) (row, error) {
	found := 0
	for _, s := range []separator{'\t', ';', spaces, ','} {
		if strings.IndexByte(r.text, byte(s)) < 0 && s != spaces {
			continue
		}
		cells = s.splitInto(cells, r.text)
		if extra := cells.at(len(t.fields)); len(cells) == len(t.fields) || strings.HasPrefix(extra, "#") {
			return cells, nil
		}
		if s != ',' || found == 1 {
			found = max(found, len(cells))
		}
		if s == spaces && found >= len(t.fields)/2+2 {
			break // these are the separators, and the commas decimal
		}
	}
	return nil, errorAt(r.line, "the row has %d values for %d fields; correct it, and put names that have spaces in quotation marks", found, len(t.fields))
}

func (t *cgatsTable) number(keyword string) (float64, bool) {
	value, _, ok := parseNumber(t.keywords[keyword].text)
	return value, ok
}

// checkCounts passes over NUMBER_OF_FIELDS, which is often wrong, and which every row checks anyway.
func (t *cgatsTable) checkCounts(f *fields) error {
	if declared, ok := t.number("NUMBER_OF_SETS"); ok && declared != float64(len(t.data)) {
		return errorAt(t.keywords["NUMBER_OF_SETS"].line, "NUMBER_OF_SETS is %g but %d rows follow; restore the rows or correct the count", declared, len(t.data))
	}
	if declared, ok := t.number("SPECTRAL_BANDS"); ok && f.bands != nil && declared != float64(len(f.bands)) {
		return errorAt(t.keywords["SPECTRAL_BANDS"].line, "SPECTRAL_BANDS is %g but %d fields are spectral; correct the count", declared, len(f.bands))
	}
	return nil
}

// refineWavelengths restores Argyll's 3.33 nm grid, which its field names round to whole nm.
func (t *cgatsTable) refineWavelengths(nm []float64) {
	start, hasStart := t.number("SPECTRAL_START_NM")
	end, hasEnd := t.number("SPECTRAL_END_NM")
	if !hasStart || !hasEnd {
		return
	}
	exact := make([]float64, len(nm))
	for i := range exact {
		exact[i] = start + (end-start)*float64(i)/float64(len(nm)-1)
		if !(math.Abs(exact[i]-nm[i]) <= 0.501) || i > 0 && exact[i] <= exact[i-1] {
			return
		}
	}
	copy(nm, exact)
}

var argyllLights = map[string]unit{
	"EMISSION": {quantity: spectral.Radiance, divisor: 1e3},
	"AMBIENT":  {quantity: spectral.Irradiance, divisor: 1e3},
}

// unit gathers what the keywords declare. Argyll gives a reading of a light in mW, with its MEAS_TYPE and a
// SPECTRAL_NORM of 1. Its other emissive spectra may be normalised, so their quantity stays unknown.
func (t *cgatsTable) unit() (unit, error) {
	var declared unit
	for _, keyword := range []string{"SPECTRAL_UNITS", "UNITS", "UNIT", "QUANTITY"} {
		declared = declared.or(parseUnit(t.keywords[keyword].text))
	}
	measurement := strings.ToUpper(t.keywords["MEAS_TYPE"].text + t.keywords["SPECTRUM_TYPE"].text)
	class := strings.ToUpper(t.keywords["DEVICE_CLASS"].text)
	if containsAny(measurement, "REFLECTIVE", "TRANSMISSIVE") || measurement == "" && (class == "INPUT" || class == "OUTPUT") {
		declared = declared.or(unit{quantity: spectral.Reflectance})
	}
	if norm, _ := t.number("SPECTRAL_NORM"); norm == 1 {
		declared = declared.or(argyllLights[measurement])
	}
	if norm, found := t.keywords["SPECTRAL_NORM"]; found {
		value, ok := t.number("SPECTRAL_NORM")
		if !ok || value <= 0 {
			return unit{}, errorAt(norm.line, "SPECTRAL_NORM %.60q is not a positive number; correct it", norm.text)
		}
		if declared.quantity == spectral.Reflectance || declared.divisor == 0 {
			declared.divisor = 1
		}
		declared.divisor *= value
	}
	return declared, nil
}
