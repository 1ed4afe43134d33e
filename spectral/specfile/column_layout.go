package specfile

import (
	"fmt"
	"slices"
	"strings"
)

// columnLayout says what each column is, in a table with samples in columns.
type columnLayout struct {
	line     int // of the header, or of the first row without one
	headed   bool
	width    int
	nmColumn int
	samples  []int // their columns
	names    []string
	units    []unit
	repeats  []int // further columns of wavelengths
	blanks   []int
	notes    []string
}

func (t table) layOutColumns(first, nmColumn int) (columnLayout, error) {
	cells := t.cells(first)
	header, names, units, err := t.findColumnHeader(first, nmColumn)
	if err != nil {
		return columnLayout{}, err
	}
	layout := columnLayout{line: t.records[header].line, headed: names != nil, width: max(len(cells), len(names)), nmColumn: nmColumn}
	if len(names) > nmColumn+1 && len(cells) > len(names) && t.separator == ',' && !slices.ContainsFunc(cells, hasDecimalMark) {
		return layout, errorAt(t.records[first].line, "the row has more cells than the header; if commas mark decimals, separate with semicolons")
	}
	shared := parseUnit(names.at(nmColumn)).or(unitInNotes(t.records[:header]))
	next, titles := t.cells(first+1), t.pairTitles(header, names)
	raw := rawCountColumns(names, cells)
	for column := range layout.width {
		heading := names.at(column)
		switch {
		case column == nmColumn:
		case heading == "" && cells.at(column) == "":
			layout.blanks = append(layout.blanks, column)
		case isWavelengthHeading(heading), cells.at(column) == cells[nmColumn] && next.at(column) == next.at(nmColumn):
			layout.repeats = append(layout.repeats, column)
		case column < nmColumn && (heading == "" || isInteger(cells.at(column)) && isInteger(next.at(column)) || !isNumber(cells.at(column))):
		case slices.Contains(raw, column), isAsideHeading(heading), len(layout.samples) > 0 && (isDeviationHeading(heading) || isDeviationHeading(units.at(column))):
			if len(layout.notes) < maxNotes {
				layout.notes = append(layout.notes, fmt.Sprintf("column %d, %q, is not a sample", column+1, heading))
			}
		default:
			name, own := splitHeading(heading)
			if title := titles.at(column - 1); title != "" && own != (unit{}) {
				name = title
			}
			layout.samples = append(layout.samples, column)
			layout.names = append(layout.names, name)
			layout.units = append(layout.units, parseUnit(units.at(column)).or(own).or(shared))
		}
	}
	if len(layout.samples) == 0 || len(layout.samples) > MaxSamples {
		return layout, errorAt(layout.line, "%d columns of values; give from 1 to %d beside the wavelengths", len(layout.samples), MaxSamples)
	}
	return layout, nil
}

func hasDecimalMark(cell string) bool { return strings.ContainsAny(cell, ".,") }

// findColumnHeader looks above the first row of data for names, perhaps with a row of units below them.
// Without a header, index is first.
func (t table) findColumnHeader(first, nmColumn int) (index int, names, units row, err error) {
	cells := t.cells(first)
	index = first - 1
	for index >= 0 && t.isRuleOrRemark(index, nmColumn) {
		index--
	}
	if above, ok := t.namesAboveFigures(index, nmColumn, len(cells)); ok {
		return above, t.headings(above), nil, nil
	}
	names = t.headings(index)
	if len(names) == len(cells)-1 && nmColumn == 1 && isWavelengthHeading(names.at(0)) {
		names = append(row{""}, names...) // R leaves out the heading of its index
	}
	corner, above := names.at(nmColumn), t.headings(index-1)
	switch {
	case isWavelengthHeading(corner) && t.separator == spaces && len(names) != len(cells):
		return 0, nil, nil, errorAt(t.records[index].line, "%d headings stand over %d columns; put names that have spaces in quotation marks",
			len(names), len(cells))
	case isWavelengthHeading(corner):
	case isColumnHeader(above, nmColumn, len(cells)):
		if slices.ContainsFunc(names, isNumber) {
			return 0, nil, nil, notWavelength(t.records[index].line, corner)
		}
		return index - 1, above, names, nil
	case (corner == "00000" || corner == "0000") && len(names) > len(cells): // Photo Research's status line
		return first, nil, nil, nil
	case len(names) == len(cells) && len(names) > nmColumn+2 && allFractional(names[nmColumn+1:]):
		return 0, nil, nil, notWavelength(t.records[index].line, corner)
	case index >= 0 && isDamagedRow(t.cells(index), nmColumn) && (corner != "" || slices.ContainsFunc(names, hasDecimalMark)):
		return 0, nil, nil, notWavelength(t.records[index].line, corner)
	case len(names) != len(cells), isMeasurementNote(names, nmColumn), t.separator == spaces && strings.HasSuffix(corner, ":"):
		return first, nil, nil, nil
	}
	if len(above) == len(names) && isUnitRow(names, nmColumn) &&
		(above.at(nmColumn) == "" || isWavelengthHeading(above.at(nmColumn))) {
		return index - 1, above, names, nil
	}
	return index, names, nil, nil
}

// isColumnHeader tells "nm,red" from the note "Wavelength range,380-780".
func isColumnHeader(cells row, nmColumn, width int) bool {
	return len(cells) == width && isWavelengthHeading(cells.at(nmColumn)) &&
		(width > nmColumn+2 || !startsLikeNumber(cells.at(nmColumn+1)))
}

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
	for column := nmColumn + 1; column < len(cells); column++ {
		cell := cells[column]
		if cell != "" && parseUnit(cell) == (unit{}) && !isWavelengthHeading(cell) && !isDeviationHeading(cell) &&
			!slices.Contains([]string{"", "au", "counts"}, key(cell)) {
			return false
		}
	}
	return true
}

// checkRow refuses values where the header and first row have none, and a second wavelength grid.
func (l columnLayout) checkRow(cells row, line int) error {
	if len(cells) > l.width {
		return errorAt(line, "the row has %d cells where the table has %d columns; correct it", len(cells), l.width)
	}
	for _, column := range l.blanks {
		if cells.at(column) != "" {
			return errorAt(line, "column %d has a value here but none in the first row; fill it in or remove it", column+1)
		}
	}
	for _, column := range l.repeats {
		if cells.at(column) != cells.at(l.nmColumn) {
			return errorAt(line, "columns %d and %d give different wavelengths; keep one grid in a file", l.nmColumn+1, column+1)
		}
	}
	return nil
}
