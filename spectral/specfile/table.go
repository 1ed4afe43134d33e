package specfile

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/spectral"
)

// table is a delimited file or a sheet: perhaps notes, then data, then perhaps more notes.
type table struct {
	*reading
	records   []record
	separator separator
	nmPerUnit float64 // of the wavelengths
	isSheet   bool    // so a # beside the table marks no comment
	endsLine  bool    // the file ends with a line end
}

func (r *reading) newTable(records []record, between separator, endsLine bool) table {
	t := table{reading: r, records: records, separator: between, endsLine: endsLine}
	t.nmPerUnit = cmp.Or(r.nmPerUnit, wavelengthUnitInNotes(records))
	return t
}

// delimitedTable finds a text's separator, and makes its rows agree on it.
func (r *reading) delimitedTable(records []record, endsLine bool) table {
	if middle := records[len(records)/2].text; strings.HasPrefix(middle, `"`) && len(separator(',').split(middle)) == 1 {
		unquoteWholeRows(records, "\t,;")
	}
	if pairWithDecimalCommas.MatchString(records[len(records)/2].text) {
		for i, line := range records {
			records[i].text = strings.ReplaceAll(line.text, ", ", ";")
		}
	}
	t := r.newTable(records, detectSeparator(records), endsLine)
	for i, line := range records {
		if t.separator != '\t' || !strings.Contains(line.text, " ") {
			continue
		}
		words := spaces.split(line.text)
		if len(words) > len(t.cells(i)) && !slices.ContainsFunc(words, func(word string) bool { return !isNumber(word) }) {
			records[i].text = strings.Join(words, "\t")
			r.note("spaces separate some of the numbers, and tabs the others")
		}
	}
	return t
}

// wavelength reads a cell in the table's unit.
func (t table) wavelength(cell string) (nm float64, ok bool) {
	if t.nmPerUnit == 1 {
		return parseWavelength(cell)
	}
	value, _, ok := parseNumber(cell)
	nm = inNanometres(value, t.nmPerUnit)
	return nm, ok && nm >= shortestWavelength && nm <= max(longestWavelength, 300*t.nmPerUnit) // libraries in µm reach the far infrared
}

func (t table) noteWavelengthUnit() {
	if t.nmPerUnit != 1 {
		t.note("wavelengths multiplied by %g, to give nm", t.nmPerUnit)
	}
}

func (t table) isWavelength(cell string) bool {
	_, ok := t.wavelength(cell)
	return ok
}

// cells splits a record. Outside the file there are none.
func (t table) cells(index int) row {
	if index < 0 || index >= len(t.records) {
		return nil
	}
	return t.separator.split(t.records[index].text)
}

func (t table) headings(index int) row {
	if index < 0 {
		return nil
	}
	return t.separator.split(t.records[index].uncommented().text)
}

// bandHeadings are the headings of samples in rows, with their wavelengths in nm.
func (t table) bandHeadings(index int) row {
	headings := t.headings(index)
	if t.nmPerUnit == 1 {
		return headings
	}
	for column, heading := range headings {
		if nm, ok := t.wavelength(heading); ok {
			headings[column] = strconv.FormatFloat(nm, 'f', -1, 64)
		}
	}
	return headings
}

// maxNoteRecords is how far into a file the data may start.
const maxNoteRecords = 5000

// errNoTable is for text in which nothing looks like data.
var errNoTable = errors.New("no spectra or colours found")

func (t table) read() (*spectral.Set, error) {
	reader := t.findData()
	if reader == nil {
		return nil, errorAt(t.records[0].line, "%w from here on; give rows of numbers with wavelengths down a column or along the header, "+
			"or under all of X, Y, Z or L, a, b. If the wavelengths are not in the first column, %s; if they are not in nm, %s",
			errNoTable, nameColumns, nameUnit)
	}
	set, err := reader()
	if err == nil && len(set.Samples) == 1 && len(set.Samples[0].Values) > 0 {
		t.readPhotometry(set)
	}
	return set, err
}

// findData returns the reader of the first table of spectra. What a meter's notes may resemble counts only if there is none:
// a row of figures that could be wavelengths, a range of wavelengths before figures, and XYZ or Lab, in that order.
func (t table) findData() func() (*spectral.Set, error) {
	const none, mostFigureRows = -1, 1000
	figures, ranges, colourHeader, colourRows := none, none, none, none
	for i := 0; i < min(len(t.records), maxNoteRecords) && (figures == none || i < figures+mostFigureRows); i++ {
		column, ok := t.wavelengthColumn(i)
		if ok && column > 0 && !t.hasWavelengthHeading(max(i-1, 0), i, column) {
			if next := t.headedTableAfter(i); next > 0 { // this one is a list of peaks, or the like
				figures, i, column = firstFound(figures, i), next, 0
			}
		}
		if ok && (figures == none && ranges == none || t.startsSpectra(i, column)) {
			return func() (*spectral.Set, error) {
				if figures != none {
					t.note("the figures on line %d were taken as notes, not as wavelengths", t.records[figures].line)
				}
				return t.readColumns(i, column)
			}
		}
		headings := t.bandHeadings(i)
		_, hasRange := findRange(headings)
		switch {
		case hasRange && !t.records[i].isComment():
			ranges = firstFound(ranges, i)
		case t.headsWavelengthColumn(i, headings):
		case listsWavelengths(headings) && mayBeFigures(headings):
			figures = firstFound(figures, i)
		case listsWavelengths(headings):
			return func() (*spectral.Set, error) { return t.readRows(i) }
		case listsColours(headings):
			colourHeader = firstFound(colourHeader, i)
			i = t.endOfColours(i, headings)
		case colourRows == none && t.startsColourRows(i, t.cells(i)):
			colourRows = i
		}
	}
	switch {
	case figures != none:
		return func() (*spectral.Set, error) { return t.readRows(figures) }
	case ranges != none:
		return func() (*spectral.Set, error) { return t.readRanges(ranges) }
	case colourHeader != none:
		return func() (*spectral.Set, error) { return t.readRows(colourHeader) }
	case colourRows != none:
		return func() (*spectral.Set, error) { return t.readColourColumns(colourRows) }
	}
	return nil
}

// startsSpectra tells a meter's spectra, below its figures, from rows of samples that are numbered like wavelengths.
func (t table) startsSpectra(index, nmColumn int) bool {
	cells := t.cells(index)
	return !isNumber(cells.at(nmColumn)) || t.hasWavelengthHeading(max(index-2, 0), index, nmColumn) || t.areFigures(index-1, nmColumn, len(cells))
}

// headedTableAfter finds a table that starts within a few records, with its wavelengths first and headed as such, or gives 0.
func (t table) headedTableAfter(index int) int {
	const reach = 40
	for i := index + 2; i < min(index+reach, len(t.records)); i++ {
		if t.hasWavelengthHeading(i-1, i, 0) && t.isWavelength(t.separator.cellAt(t.records[i].text, 0)) {
			return i
		}
	}
	return 0
}

func firstFound(found, index int) int {
	if found < 0 {
		return index
	}
	return found
}

// mayBeFigures tells "Lv,120,240,360,480" from a header of wavelengths.
func mayBeFigures(headings row) bool {
	label := headings[0]
	return label != "" && !isNumber(label) && !isNameHeading(label) && !isWavelengthHeading(label) &&
		(isNumber(headings.at(1)) || key(headings.at(1)) == "")
}

// headsWavelengthColumn tells "nm,x,y,z" and "nm,401,402,403" from the headers of samples in rows.
func (t table) headsWavelengthColumn(index int, headings row) bool {
	column, ok := t.wavelengthColumn(index + 1)
	if !ok {
		return false
	}
	heading := headings.at(column)
	if isWavelengthHeading(heading) {
		return true
	}
	holdsSamples := isNameHeading(heading) || isWavelength(heading) || colourComponent(heading) != noComponent
	return !holdsSamples && !slices.ContainsFunc(headings, func(h string) bool { return !isNumber(h) && isWavelength(h) })
}

// endOfColours is the last record of the block under a header of XYZ or Lab.
func (t table) endOfColours(header int, headings row) int {
	end := header
	for cells := t.cells(end + 1); len(cells) >= len(headings) && slices.ContainsFunc(cells, isNumber); cells = t.cells(end + 1) {
		end++
	}
	return end
}

// finish checks and notes what follows the data, which ends with the record last.
func (t table) finish(last int) error {
	if last+1 < len(t.records) {
		t.note("the text from line %d on was taken as notes", t.records[last+1].line)
		return nil
	}
	if !t.endsLine && t.lastNumberIsCut() {
		return errorAt(t.records[last].line, "the last number is shorter than all above it and has no line end, so the file "+
			"looks cut short; export it again, or add a line end if it is whole")
	}
	return nil
}

// lastNumberIsCut needs a fixed format in the last column, which a padding zero or an exponent proves.
func (t table) lastNumberIsCut() bool {
	const compared = 10
	if len(t.records) <= compared+1 {
		return false
	}
	decimals := func(fromEnd int) string {
		cells := t.cells(len(t.records) - 1 - fromEnd)
		cell := cells.at(len(cells) - 1)
		if at := strings.IndexAny(cell, ".,"); at >= 0 {
			return cell[at:]
		}
		return ""
	}
	width, fixed := len(decimals(1)), false
	for i := 1; i <= compared; i++ {
		above := decimals(i)
		if len(above) != width {
			return false
		}
		fixed = fixed || strings.HasSuffix(above, "0") || strings.ContainsAny(above, "eE")
	}
	return fixed && len(decimals(0)) < width
}
