package specfile

import (
	"fmt"
	"slices"
)

// readChosenColumns fills in the values of the series, and returns the wavelengths that they must share.
func (t table) readChosenColumns(chosen []series) (*axis, error) {
	var first []float64
	var firstRows []record
	var numbers numberReader
	for start, end := 0, 0; start < len(chosen); start = end {
		for end < len(chosen) && chosen[end].block == chosen[start].block {
			end++
		}
		b := *chosen[start].block
		if b.first != chosen[0].block.first {
			return nil, errorAt(b.line, "a second table of spectra starts here; keep one in a file, or %s", nameColumns)
		}
		listed, err := t.listWavelengths(&b, chosen[start:end])
		switch {
		case err != nil:
			return nil, err
		case start == 0:
			first, firstRows = listed, b.rows
		case !slices.Equal(listed, first):
			return nil, errorAt(b.rows[0].line, "%.60q is not on the wavelengths of %.60q; %s", chosen[start].Name, chosen[0].Name, nameColumns)
		}
		if err := t.readValues(&b, chosen[start:end], &numbers); err != nil {
			return nil, err
		}
	}
	if t.separator == ',' && !chosen[0].block.headed && len(chosen) > 1 && len(t.Columns) == 0 && numbers.pointLine+numbers.commaLine == 0 {
		return nil, errorAt(firstRows[0].line, "the commas may separate samples or mark decimals; if they mark decimals, "+
			"separate with semicolons, and otherwise add a header row or %s", nameColumns)
	}
	if err := numbers.check(); err != nil {
		return nil, err
	}
	if numbers.percentLine > 0 {
		for i := range chosen {
			chosen[i].unit = percent
		}
	}
	return newAxis(first, func(i int) int { return firstRows[i].line })
}

// listWavelengths narrows a block to the rows that hold some of its columns, and returns their wavelengths.
func (t table) listWavelengths(b *block, columns []series) (listed []float64, err error) {
	if columns[0].nmColumn != b.nmColumn {
		b.nmColumn = columns[0].nmColumn
		if _, err := t.collectRows(b); err != nil {
			return nil, err
		}
	}
	below := t.cells(b.last + 1)
	for _, s := range columns {
		if t.isWavelength(below.at(s.nmColumn)) && s.nmColumn != b.nmColumn {
			return nil, otherGrid(t.records[b.last+1].line, b.nmColumn, s.nmColumn)
		}
	}
	t.dropEmptyEnds(b, columns)
	for _, r := range b.rows {
		nm, _ := t.wavelength(t.separator.cellAt(r.text, b.nmColumn))
		listed = append(listed, nm)
	}
	if start, end := finestListing(listed); end-start < len(listed) && !isNumber(t.separator.cellAt(b.rows[0].text, b.nmColumn)) {
		b.rows, listed = b.rows[start:end], listed[start:end]
		t.note("the spectrum is listed at several intervals; the finest was read")
	}
	t.noteWavelengthUnit()
	return listed, nil
}

// dropEmptyEnds serves columns that cover less than the table does. In the visible range, the user must have named them.
func (t table) dropEmptyEnds(b *block, columns []series) {
	isEmpty := func(r record) bool {
		nm, _ := t.wavelength(t.separator.cellAt(r.text, b.nmColumn))
		if len(t.Columns) == 0 && nm >= shortestVisible && nm <= longestVisible {
			return false
		}
		cells := t.separator.split(r.text)
		return !slices.ContainsFunc(columns, func(s series) bool { return !isLostNumber(cells.at(s.column)) })
	}
	before := len(b.rows)
	for len(b.rows) > 2 && isEmpty(b.rows[0]) {
		b.rows = b.rows[1:]
	}
	for len(b.rows) > 2 && isEmpty(b.rows[len(b.rows)-1]) {
		b.rows = b.rows[:len(b.rows)-1]
	}
	if len(b.rows) < before {
		t.note("%d rows outside lines %d to %d have no values, and were left out", before-len(b.rows), b.rows[0].line, b.rows[len(b.rows)-1].line)
	}
}

func otherGrid(line, column, other int) error {
	return errorAt(line, "columns %d and %d give different wavelengths; keep one grid in a file, or %s", column+1, other+1, nameColumns)
}

func (t table) readValues(b *block, columns []series, numbers *numberReader) error {
	bands := len(b.rows)
	for _, r := range b.rows {
		if len(r.text) < len(columns) { // refused before memory is taken on the word of the header
			return errorAt(r.line, "the row is too short for %d samples, or the file cut short; export it again", len(columns))
		}
	}
	values := make([]float64, bands*len(columns))
	for i := range columns {
		columns[i].Values = slices.Clip(values[i*bands : (i+1)*bands])
	}
	cells := make(row, 0, b.width)
	for band, r := range b.rows {
		cells = t.separator.splitInto(cells, r.text)
		for _, column := range b.empty {
			if startsLikeNumber(cells.at(column)) {
				return errorAt(r.line, "the row has %d cells, with a value in column %d where the first row has none; correct it", len(cells), column+1)
			}
		}
		for i := range columns {
			s := &columns[i]
			if s.nmColumn != b.nmColumn && cells.at(s.nmColumn) != cells.at(b.nmColumn) {
				return otherGrid(r.line, b.nmColumn, s.nmColumn)
			}
			var err error
			s.Values[band], err = numbers.read(cells, s.column, r.line)
			atEnd := band == 0 || band == bands-1
			if err != nil && (len(columns) > 1 || atEnd && len(t.Columns) == 0 && isLostNumber(cells.at(s.column))) {
				return fmt.Errorf("%w, or %s", err, nameColumns)
			} else if err != nil {
				return err
			}
		}
	}
	return nil
}
