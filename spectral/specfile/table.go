package specfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tristim/tristim/spectral"
)

// table is a delimited file: perhaps notes, then one block of data, then perhaps more notes.
type table struct {
	records   []record
	separator separator
	endsLine  bool // the file ends with a line end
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

// maxNoteRecords is how far into a file the data may start.
const maxNoteRecords = 5000

// parseTable reads the first block of spectra or, failing that, of XYZ or Lab: instruments often list
// colour values among the notes above a spectrum.
func parseTable(records []record, endsLine bool) (*spectral.Set, error) {
	t := table{records, detectSeparator(records), endsLine}
	colourHeader, colourRows := -1, -1
	for i := 0; i < min(len(records), maxNoteRecords); i++ {
		headings := t.headings(i)
		if column, ok := t.wavelengthColumn(i); ok {
			return t.readColumns(i, column)
		}
		if _, ok := findRange(headings); ok && !records[i].isComment() {
			return t.readRanges(i)
		}
		switch {
		case t.headsWavelengthColumn(i, headings):
		case listsWavelengths(headings):
			return t.readRows(i)
		case listsColours(headings):
			if colourHeader < 0 {
				colourHeader = i
			}
			i = t.endOfColours(i, headings)
		case colourRows < 0 && t.startsColourRows(i, t.cells(i)):
			colourRows = i
		}
	}
	if colourHeader >= 0 {
		return t.readRows(colourHeader)
	}
	if colourRows >= 0 {
		return t.readColourColumns(colourRows)
	}
	return nil, errorAt(records[0].line, "no spectra or colours found from here on; give rows of numbers with wavelengths in nm "+
		"down a column or along the header, or under all of X, Y, Z or L, a, b, or give a CGATS file")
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
func (t table) finish(set *spectral.Set, last int) error {
	if last+1 < len(t.records) {
		set.Notes = append(set.Notes, fmt.Sprintf("the text from line %d on was taken as notes", t.records[last+1].line))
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
