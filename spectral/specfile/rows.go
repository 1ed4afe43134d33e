package specfile

import (
	"slices"

	"github.com/tristim/tristim/spectral"
)

// listsWavelengths reports whether a record heads a table with spectra in rows. Bare numbers must be
// at least four, in order or evenly spaced, since notes hold numbers too.
func listsWavelengths(headings row) bool {
	columns, listed := wavelengthCells(headings)
	if len(listed) < 3 || !touchesVisible(listed) {
		return false
	}
	if !isNumber(headings[columns[0]]) {
		return true
	}
	return len(listed) > 3 && (firstTurn(listed) == 0 || isEven(slices.Sorted(slices.Values(listed)))) &&
		!slices.ContainsFunc(headings[:columns[0]], isNumber)
}

// readRows reads a table with samples in rows, under the record header.
func (t table) readRows(header int) (*spectral.Set, error) {
	headings := t.bandHeadings(header)
	t.noteWavelengthUnit()
	first := header + 1
	for first < len(t.records) && t.isRuleOrUnits(first) {
		first++
	}
	cells := t.cells(first)
	if len(cells) == len(headings)+1 && (!isNumber(cells[0]) || cells[0] == "1") && headings.at(0) != "" && isNumber(cells[len(cells)-1]) &&
		(isWavelength(headings[0]) || colourComponent(headings[0]) != noComponent || cells[0] == "1") {
		headings = append(row{""}, headings...) // the column of names has no heading
	}
	f, err := newFields(headings, t.records[header].line)
	if err != nil {
		return nil, err
	}
	if err := f.checkEndBands(cells); err != nil {
		return nil, err
	}
	f.chooseName(cells)
	all, last, err := t.readRowSeries(f, first)
	if err != nil {
		return nil, err
	}
	declared := parseUnit(headings.at(f.name)).or(unitInNotes(t.records[:header]))
	if first > header+1 && f.bands != nil {
		declared = parseUnit(t.cells(header + 1).at(f.bands[0])).or(declared)
	}
	set, err := t.completeRows(f, all, declared)
	if err != nil {
		return nil, err
	}
	if colours := slices.Concat(f.xyz, f.lab); len(colours) > 0 {
		readConditions(set, headings[colours[0]], t.records[:header])
	}
	return set, t.finish(last)
}

func (t table) isRuleOrUnits(index int) bool {
	cells := t.cells(index)
	if t.records[index].isComment() {
		return !isNumber(cells.at(1)) || !isNumber(cells.at(2))
	}
	return len(cells) > 1 && isUnitRow(cells, 0) && !slices.ContainsFunc(cells, isNumber)
}

// readRowSeries also gives the index of the last row's record.
func (t table) readRowSeries(f *fields, first int) (all []series, last int, err error) {
	columns := f.valueColumns()
	var cells row
	var interruption error
	for i := first; i < len(t.records); i++ {
		r := t.records[i]
		cells = t.separator.splitInto(cells, r.text)
		switch {
		case r.isComment() && len(cells) == len(f.headings) && isNumber(cells.at(columns[0])):
			return nil, 0, errorAt(r.line, "the row may be a comment or a sample named %.60q; remove the row or its mark", cells.at(0))
		case r.isComment():
			t.note("line %d is a comment", r.line)
			continue
		case !holdsValues(cells, columns):
			if interruption == nil {
				interruption = errorAt(r.line, "%.60q stands among the data but has no values; complete or remove the row", r.text)
			}
			continue
		case interruption != nil:
			return nil, 0, interruption
		case len(cells) > len(f.headings):
			return nil, 0, errorAt(r.line, "the row has %d cells under %d headings; correct it", len(cells), len(f.headings))
		case len(all) > 0 && isSummaryRow(cells.at(f.name)):
			t.note("line %d, %q, is not a sample", r.line, cells.at(f.name))
			last = i
			continue
		}
		s, err := f.readSeries(cells, r.line)
		if err != nil {
			return nil, 0, err
		}
		all = append(all, s)
		last = i
	}
	return all, last, nil
}

// holdsValues tells a row of data, even a damaged one, from a note.
func holdsValues(cells row, columns []int) bool {
	if isNumber(cells.at(columns[0])) || len(cells) == columns[len(columns)-1]+1 {
		return true
	}
	for column := columns[0]; column < len(cells); column++ {
		if isNumber(cells[column]) && column+1 < len(cells) && isNumber(cells[column+1]) {
			return true
		}
	}
	return false
}
