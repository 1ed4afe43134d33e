package specfile

import (
	"math"
	"slices"
	"strings"
)

// probes are a few rows from the start, the middle and the end of a block, which show what each column holds.
type probes []row

func (t table) probe(rows []record) probes {
	var p probes
	for _, i := range slices.Compact([]int{0, 1, max(len(rows)/2, 1), len(rows) - 1}) {
		p = append(p, t.separator.split(rows[i].text))
	}
	return p
}

func (p probes) count(column int, is func(cell string) bool) (n int) {
	for _, cells := range p {
		if is(cells.at(column)) {
			n++
		}
	}
	return n
}

func (p probes) all(column int, is func(cell string) bool) bool { return p.count(column, is) == len(p) }

func (p probes) numbers(column int) []float64 {
	values := make([]float64, len(p))
	for i, cells := range p {
		values[i], _, _ = parseNumber(cells.at(column))
	}
	return values
}

// follows reports whether a column repeats the wavelengths, or keeps close to them before values of its own, as another instrument's would.
func (p probes) follows(column, nmColumn int) bool {
	for _, cells := range p {
		value, _, _ := parseNumber(cells.at(column))
		nm, _, ok := parseNumber(cells.at(nmColumn))
		if cells.at(column) != cells.at(nmColumn) && (!ok || math.Abs(value-nm) > 0.03*nm || !isNumber(cells.at(column+1))) {
			return false
		}
	}
	return true
}

// isRange finds an amplifier's range, a small whole exponent, in the third column of a table without headings.
func (p probes) isRange(column int) bool {
	isExponent := func(cell string) bool { return len(cell) <= 3 && strings.HasPrefix(cell, "-") && isInteger(cell[1:]) }
	return column == 2 && len(p[0]) == 3 && p.all(column, isExponent) && p.all(column-1, hasDecimalMark)
}

func isText(cell string) bool {
	return !isLostNumber(cell) && !startsLikeNumber(cell) && !isNumber(cell)
}

// describeColumns returns a series for each column of a block that holds anything. notes are the records above its header.
func (t table) describeColumns(b *block, h header, notes []record) ([]series, error) {
	p := t.probe(b.rows)
	headed := max(len(h.headings), len(h.second))
	if headed > b.nmColumn+1 && len(p[0]) > headed && t.separator == ',' && !slices.ContainsFunc(p[0], hasDecimalMark) {
		return nil, errorAt(b.rows[0].line, "the row has more cells than the header; if commas mark decimals, separate with semicolons")
	}
	b.width = max(len(p[0]), headed)
	columns := make([]series, 0, b.width)
	nmColumn := b.nmColumn
	adjoins := false // the column to the left belongs to the table
	for column := 0; column <= b.width; column++ {
		s := h.describe(column, b.line)
		s.role = t.roleOf(&s, column, b, p, adjoins)
		if column == b.width || s.role == aside && s.heading == "" && p.count(column, isNumber) == 0 && column > b.nmColumn {
			if adjoins {
				b.empty = append(b.empty, column)
			}
			adjoins = false
			if p.count(column, isText) > 0 {
				t.note("the text in column %d was taken as notes", column+1)
			}
			continue
		}
		if s.role == result && len(columns) > 0 && (isDeviationHeading(s.heading) || isDeviationHeading(h.second.at(column))) &&
			slices.ContainsFunc(columns, func(left series) bool { return left.role == result }) {
			s.role = aside
		}
		if s.role == wavelength && t.isWavelength(p[0].at(column)) {
			nmColumn = column
		}
		s.block, s.column, s.nmColumn = b, column, nmColumn
		adjoins = column >= b.nmColumn && (s.role != aside || adjoins)
		if s.heading != "" || p.count(column, isLostNumber) < len(p) {
			columns = append(columns, s)
		}
	}
	t.takeNamedWavelengths(columns, h, p)
	var results []*series
	markIngredients(columns)
	for i := range columns {
		if columns[i].role == result {
			results = append(results, &columns[i])
		}
	}
	t.readNamesAbove(results, notes, h)
	for _, s := range results {
		if strings.HasPrefix(key(s.Name), "baseline") && strings.Contains(s.Name, "0%") && len(results) > 1 { // Agilent saves "Baseline 100%T" with the samples
			s.role = baseline
		}
	}
	t.readUnitsAbove(columns, notes, h, b.nmColumn)
	return columns, nil
}

// roleOf judges a column by its heading and its cells. In the table, a damaged column is still a result, and is refused when read.
// Beside the table, a column needs numbers to be one.
func (t table) roleOf(s *series, column int, b *block, p probes, adjoins bool) role {
	numbers := p.count(column, isNumber)
	switch {
	case column == b.nmColumn, isWavelengthHeading(s.heading), p.follows(column, b.nmColumn):
		return wavelength
	case isAsideHeading(s.heading), !b.headed && p.isRange(column):
		return aside
	case column < b.nmColumn && (s.heading == "" || p.all(column, isInteger) || !isNumber(p[0].at(column))):
		return aside
	case !adjoins && 2*numbers <= len(p) && (s.heading == "" || numbers == 0):
		return aside
	case numbers == 0 && (s.heading == "" && isLostNumber(p[0].at(column)) || p.count(column, isText) > 0):
		return aside
	}
	return result
}

// takeNamedWavelengths follows a user who names, first, a column of wavelengths that no heading marks as one.
func (t table) takeNamedWavelengths(columns []series, h header, p probes) {
	if len(t.Columns) < 2 || slices.ContainsFunc(h.headings, isWavelengthHeading) {
		return
	}
	found := findSeries(columns, t.Columns[0])
	if len(found) != 1 || found[0].role == wavelength {
		return
	}
	named := found[0].column
	if nm := p.numbers(named); !p.all(named, t.isWavelength) || firstTurn(nm) > 0 || nm[0] == nm[1] || t.nmPerUnit == 1 && !touchesVisible(nm) {
		return
	}
	t.note("column %d was taken as the wavelengths", named+1)
	for i := range columns {
		columns[i].nmColumn = named
		if columns[i].column == named {
			columns[i].role = wavelength
		}
	}
}
