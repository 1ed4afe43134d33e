package specfile

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/spectral"
)

var rangeLabel = regexp.MustCompile(`(?i)\b(\d{3}) *(?:nm)? *(?:-|–|\.\.+|to) *(\d{3,4}) *nm`)

// findRange finds a cell such as "Spectral Values (380 nm - 780 nm)" with a run of numbers after it.
// Loggers write a line like that for each measurement, and list no wavelengths.
func findRange(cells row) (column int, ok bool) {
	const fewestValues = 10
	column = slices.IndexFunc(cells, func(cell string) bool { return strings.ContainsAny(cell, "mM") && rangeLabel.MatchString(cell) })
	if column < 0 || len(cells) <= column+fewestValues || listsWavelengths(cells) {
		return 0, false
	}
	return column, isNumber(cells[column+1]) && isNumber(cells[column+fewestValues])
}

// readRanges reads one spectrum from each record from first on.
func (t table) readRanges(first int) (*spectral.Set, error) {
	cells, line := t.cells(first), t.records[first].line
	column, ok := findRange(cells)
	if !ok {
		return nil, errorAt(line, "no values follow the range of wavelengths; export the file again")
	}
	label := cells[column]
	headings, err := rangeHeadings(label, len(cells)-column-1, line)
	if err != nil {
		return nil, err
	}
	f, err := newFields(headings, line)
	if err != nil {
		return nil, err
	}
	var all []series
	for _, r := range t.records[first:] {
		cells = t.separator.splitInto(cells, r.text)
		if cells.at(column) != label || len(cells) != column+1+len(headings) {
			return nil, errorAt(r.line, "expected %q and %d values, as on line %d; correct or remove the row", label, len(headings), line)
		}
		s, err := f.readSeries(cells[column+1:], r.line)
		if err != nil {
			return nil, err
		}
		all = append(all, s)
	}
	if err := t.finish(len(t.records) - 1); err != nil {
		return nil, err
	}
	return t.completeRows(f, all, parseUnit(label))
}

// rangeHeadings spreads count wavelengths over a range. The step must be a multiple of half a nm,
// which a missing value would break.
func rangeHeadings(label string, count, line int) (row, error) {
	ends := rangeLabel.FindStringSubmatch(label)
	from, _, _ := parseNumber(ends[1])
	to, _, _ := parseNumber(ends[2])
	step := (to - from) / float64(count-1)
	if from < shortestWavelength || step <= 0 || math.Mod(step, 0.5) != 0 {
		return nil, errorAt(line, "%d values do not divide %g-%g nm evenly; export the file with its wavelengths", count, from, to)
	}
	headings := make(row, count)
	for i := range headings {
		headings[i] = strconv.FormatFloat(from+float64(i)*step, 'f', -1, 64)
	}
	return headings, nil
}
