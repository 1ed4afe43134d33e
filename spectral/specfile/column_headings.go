package specfile

import (
	"slices"
	"strings"
)

// header is what stands above a table with samples in columns.
type header struct {
	index    int // of its first record, or of the first row of data without one
	headings row // nil without a header
	second   row // under the headings: units, or names under a shared heading
}

// headingsOver splits a record, trying other separators if the table's own does not give a heading for each column.
func (t table) headingsOver(index, nmColumn, width int) row {
	headings := t.headings(index)
	if index < 0 || len(headings) == width || len(headings) > width && t.separator != spaces {
		return headings
	}
	for _, other := range separators {
		cells := other.split(t.records[index].uncommented().text)
		if len(cells) == width && isWavelengthHeading(cells.at(nmColumn)) && !slices.ContainsFunc(cells, isNumber) {
			return cells
		}
	}
	return headings
}

// findHeader looks above the first row of data. It refuses a damaged row of data there, which would pass for headings.
func (t table) findHeader(first, nmColumn int) (header, error) {
	width := len(t.cells(first))
	index := first - 1
	for index >= 0 && t.isRuleOrRemark(index, nmColumn) {
		index--
	}
	none := header{index: first}
	if index < 0 {
		return none, nil
	}
	cells, above := t.headingsOver(index, nmColumn, width), t.headingsOver(index-1, nmColumn, width)
	if len(cells) == width-1 && nmColumn == 1 && isWavelengthHeading(cells.at(0)) {
		cells = append(row{""}, cells...) // R leaves out the heading of its index
	}
	corner, line := cells.at(nmColumn), t.records[index].line
	twoRows := header{index: index - 1, headings: above, second: cells}
	switch {
	case strings.TrimSpace(t.records[index].text) == "data=" && width == 4: // Spectra Vista
		return header{index: index, headings: row{"nm", "Reference", "Target", "Reflectance (%)"}}, nil
	case t.records[index].text == "nm, A" && t.descends(first): // PerkinElmer scans downwards, and no table of illuminant A does
		return header{index: index, headings: row{"nm", "Absorbance"}}, nil
	case isWavelengthHeading(corner) && t.separator == spaces && len(cells) != width:
		if len(t.Columns) > 0 {
			return none, nil
		}
		return none, errorAt(line, "%d headings stand over %d columns; put names that have spaces in quotation marks, or %s by number",
			len(cells), width, nameColumns)
	case strings.HasPrefix(corner, "[") && len(cells) > nmColumn+1 && len(above) >= width && isColumnHeader(above[:width], nmColumn, width):
		twoRows.headings = above[:width] // AvaSoft heads a column of scope readings that it leaves out
		return twoRows, nil
	case isWavelengthHeading(corner):
	case t.areFigures(index, nmColumn, width):
		return none, nil
	case isColumnHeader(above, nmColumn, width) && slices.ContainsFunc(cells[min(nmColumn, len(cells)):], isNumber):
		return none, notWavelength(line, corner)
	case isColumnHeader(above, nmColumn, width),
		corner == "" && isWavelengthHeading(above.at(nmColumn)) && !slices.ContainsFunc(slices.Concat(above, cells), startsLikeNumber):
		return twoRows, nil
	case (corner == "00000" || corner == "0000") && len(cells) > width: // Photo Research's status line
		return none, nil
	case len(cells) == width && width > nmColumn+2 && allFractional(cells[nmColumn+1:]),
		isDamagedRow(t.cells(index), nmColumn) && (corner != "" || slices.ContainsFunc(cells, hasDecimalMark)):
		return none, notWavelength(line, corner)
	case len(cells) > width && t.haveEqualWidth(index, first) && !slices.ContainsFunc(cells, isNumber): // the last column is empty
	case len(cells) != width, isMeasurementNote(cells, nmColumn), t.separator == spaces && strings.HasSuffix(corner, ":"),
		isDeclarationLabel(corner) && !isUnitRow(cells, nmColumn):
		return none, nil
	}
	if len(above) == len(cells) && isUnitRow(cells, nmColumn) && (above.at(nmColumn) == "" || isWavelengthHeading(above.at(nmColumn))) {
		return twoRows, nil
	}
	return header{index: index, headings: cells}, nil
}

// descends reports whether the wavelengths in the first column fall from a record to the next.
func (t table) descends(index int) bool {
	nm, _ := t.wavelength(t.cells(index).at(0))
	next, _ := t.wavelength(t.cells(index + 1).at(0))
	return next < nm
}

// haveEqualWidth counts the cells of two records, empty ones too.
func (t table) haveEqualWidth(a, b int) bool {
	between := string(rune(t.separator))
	return t.separator != spaces && strings.Count(t.records[a].text, between) == strings.Count(t.records[b].text, between)
}

// areFigures reports whether a record ends a meter's rows of figures, such as Lv, x and y, under a row of names.
func (t table) areFigures(index, nmColumn, width int) bool {
	cells := t.cells(index)
	label := cells.at(nmColumn)
	if len(cells) != width || width <= nmColumn+2 || startsLikeNumber(label) || isLostNumber(label) || isNameHeading(label) ||
		slices.ContainsFunc(cells[nmColumn+1:], func(cell string) bool { return !isNumber(cell) && strings.Trim(cell, "-") != "" }) {
		return false
	}
	// One row of figures might be a damaged row of data.
	return slices.ContainsFunc(t.records[:max(index-1, 0)], func(r record) bool {
		return isNameRow(t.separator.cellAt(r.text, nmColumn)) && len(t.separator.split(r.text)) == width
	})
}

func isNameRow(label string) bool {
	return isNameHeading(label) || slices.Contains([]string{"title", "dataname", "measurementid"}, key(label))
}

// isColumnHeader tells "nm,red" from the note "Wavelength range,380-780".
func isColumnHeader(cells row, nmColumn, width int) bool {
	return len(cells) == width && isWavelengthHeading(cells.at(nmColumn)) &&
		(width > nmColumn+2 || !startsLikeNumber(cells.at(nmColumn+1)))
}

func hasDecimalMark(cell string) bool { return strings.ContainsAny(cell, ".,") }

func allFractional(cells row) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !isNumber(cell) || !hasDecimalMark(cell) })
}

// isRuleOrRemark finds what may stand between a header and its data.
func (t table) isRuleOrRemark(index, nmColumn int) bool {
	r := t.records[index]
	return strings.Trim(r.text, "-=_+|,; \t") == "" || strings.HasPrefix(r.text, ">>>") ||
		r.isComment() && !isWavelengthHeading(t.headings(index).at(nmColumn))
}

// isMeasurementNote tells "CCT,5198" and "TLCI,---" from a header.
func isMeasurementNote(cells row, nmColumn int) bool {
	value := cells.at(nmColumn + 1)
	return len(cells) == nmColumn+2 && (isNumber(value) && value != "1" || strings.Trim(value, "-") == "")
}

func isUnitRow(cells row, nmColumn int) bool {
	return !slices.ContainsFunc(cells[min(nmColumn+1, len(cells)):], func(cell string) bool {
		return parseUnit(cell) == (unit{}) && !isWavelengthHeading(cell) && !isDeviationHeading(cell) &&
			key(cell) != "" && key(cell) != "au" && !strings.HasPrefix(cell, "[")
	})
}

// describe gives a column's name and unit. Where the second row has names, a heading spans the empty cells to its right.
func (h header) describe(column, line int) series {
	s := headedBy(h.headings.at(column), column+1, line)
	below := headedBy(h.second.at(column), column+1, line)
	spans := h.headings.at(column+1) == "" && h.second.at(column+1) != "" && below.unit == (unit{})
	if below.heading != "" && (s.heading == "" || spans) {
		span := column
		for span > 0 && h.headings.at(span) == "" {
			span--
		}
		below.unit = below.unit.or(parseUnit(h.headings.at(span)))
		return below
	}
	s.unit = below.unit.or(s.unit)
	return s
}

// isLabelled looks at a note's first cell, and at the one over the wavelengths.
func (t table) isLabelled(note record, nmColumn int, matches func(label string) bool) bool {
	return matches(t.separator.cellAt(note.text, 0)) || matches(t.separator.cellAt(note.text, nmColumn))
}

// readUnitsAbove gives each column what the notes state: in its own cell of a row such as "Mode", or for the whole table.
func (t table) readUnitsAbove(columns []series, notes []record, h header, nmColumn int) {
	shared := parseUnit(h.headings.at(nmColumn))
	for _, note := range slices.Backward(notes) {
		if !t.isLabelled(note, nmColumn, isDeclarationLabel) {
			continue
		}
		cells := t.separator.split(note.text)
		for i, s := range columns {
			columns[i].context = s.context.or(parseUnit(cells.at(s.column)))
		}
		shared = shared.or(parseUnit(cells.at(1)))
	}
	shared = shared.or(unitInNotes(notes))
	for i, s := range columns {
		columns[i].context = s.context.or(shared)
	}
}

// readNamesAbove serves headings that say what was measured, but not of what. The names are then in a row labelled
// as such, or in the row above: over the values or, as Agilent has it, over the wavelengths of each pair of columns.
func (t table) readNamesAbove(results []*series, notes []record, h header) {
	if len(results) == 0 {
		return
	}
	var sources [][]string
	for _, note := range notes {
		if t.isLabelled(note, results[0].nmColumn, isNameRow) {
			sources = append(sources, namesIn(t.separator.split(note.text), results, 0))
		}
	}
	titles := t.headings(h.index - 1)
	paired := len(results) > 1 && results[0].nmColumn != results[1].nmColumn && results[0].unit != (unit{}) &&
		titles.at(results[0].column) == ""
	switch {
	case paired:
		sources = [][]string{namesIn(titles, results, -1)}
	case len(results) > 1 && len(titles) == len(h.headings) && titles.at(results[0].nmColumn) == "":
		sources = append(sources, namesIn(titles, results, 0))
	}
	first := results[0]
	alike := !slices.ContainsFunc(results, func(s *series) bool { return s.Name != first.Name && !isSymbol(s.Name) })
	if !paired && (!alike || len(results) == 1 && !isSymbol(first.Name)) {
		return
	}
	at := slices.IndexFunc(sources, func(names []string) bool { return names != nil })
	numbered := at < 0 && alike && len(results) > 1 && (first.unit != (unit{}) || key(first.Name) == "processed")
	for i, s := range results {
		switch {
		case at >= 0:
			s.Name = sources[at][i]
		case numbered:
			s.Name = ""
		}
	}
}

// namesIn returns the cell at an offset from each series's column, or nil unless all are filled and differ.
func namesIn(cells row, results []*series, offset int) []string {
	names := make([]string, len(results))
	for i, s := range results {
		names[i] = cells.at(s.column + offset)
	}
	if slices.Contains(names, "") || !allDiffer(names) {
		return nil
	}
	return names
}

func allDiffer(names []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names)
}
