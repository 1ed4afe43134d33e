package specfile

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/spectral"
)

// block is the rows of a table with samples in columns, or those of one sample in a long table.
type block struct {
	rows        []record
	first, last int // the indices of the table's first and last rows
	line        int // of the header, or of the first row without one
	headed      bool
	nmColumn    int
	width       int
	empty       []int // columns next to the values, which must hold no numbers
}

// wavelengthColumn reports whether a record starts a table with samples in columns, and where its wavelengths are:
// under such a heading, first in the row, after a running index, or where the user says.
func (t table) wavelengthColumn(index int) (column int, ok bool) {
	cells := t.cells(index)
	column = cells.firstFilled()
	if !slices.ContainsFunc(cells, t.isWavelength) || t.records[index].isComment() || len(cells) < column+2 {
		return 0, false
	}
	under := func(up int, matches func(heading string) bool) int {
		for column, heading := range t.headings(index - up) {
			if matches(heading) && t.isWavelength(cells.at(column)) {
				return column
			}
		}
		return -1
	}
	if (cells[column] == "0" || cells[column] == "1") && len(cells) > column+2 {
		column++
	}
	headed := under(1, isWavelengthHeading)
	if cells[0] == "" && headed < 0 && listsWavelengths(cells) {
		return 0, false // the header of samples in rows, whose first values may look like wavelengths too
	}
	candidates := []int{headed, column, under(2, isWavelengthHeading)}
	if t.leadsWithLabel(index, cells, column) {
		candidates = slices.Insert(candidates, 1, column+1)
	}
	if len(t.Columns) > 1 {
		number, _ := strconv.Atoi(t.Columns[0])
		candidates = append(candidates, under(1, func(heading string) bool { return strings.EqualFold(heading, t.Columns[0]) }), number-1)
	}
	at := slices.IndexFunc(candidates, func(column int) bool { return t.isWavelength(cells.at(column)) })
	if at < 0 {
		return 0, false
	}
	column = candidates[at]
	// A damaged row or two below must not make this one a note.
	following := 0
	for i := index + 1; i <= index+4 && i < len(t.records); i++ {
		if t.isWavelength(t.separator.cellAt(t.records[i].text, column)) {
			following++
		}
	}
	return column, following >= 2 || following == 1 && column == headed
}

// leadsWithLabel reports whether a column stays the same, as a sample's number does, while the next steps on as wavelengths do.
func (t table) leadsWithLabel(index int, cells row, column int) bool {
	const compared = 4
	if len(cells) != column+3 {
		return false
	}
	var nm []float64
	for i := index; i < index+compared; i++ {
		below := t.cells(i)
		value, ok := t.wavelength(below.at(column + 1))
		if !ok || below.at(column) != cells[column] {
			return false
		}
		nm = append(nm, value)
	}
	return nm[0] != nm[1] && firstTurn(nm) == 0
}

// readColumns reads the tables with samples in columns, of which the first starts at the record first.
func (t table) readColumns(first, nmColumn int) (*spectral.Set, error) {
	var all []series
	var b *block
	for notesStart := 0; first >= 0; notesStart = b.last + 1 {
		h, err := t.findHeader(first, nmColumn)
		if err != nil {
			return nil, err
		}
		if err := t.checkAxis(h, nmColumn); err != nil {
			return nil, err
		}
		b = &block{first: first, line: t.records[h.index].line, headed: h.headings != nil, nmColumn: nmColumn}
		if first, err = t.collectRows(b); err != nil {
			return nil, err
		}
		columns, err := t.describeColumns(b, h, t.records[min(notesStart, h.index):h.index])
		if err != nil {
			return nil, err
		}
		all = append(all, t.splitLong(b, columns)...)
	}
	chosen, err := t.choose(all, "column", b.line)
	if err != nil {
		return nil, err
	}
	wavelengths, err := t.readChosenColumns(chosen)
	if err != nil {
		return nil, err
	}
	set, err := t.assemble(chosen, wavelengths, chosen[0].block.line)
	if err != nil {
		return nil, err
	}
	return set, t.finish(b.last)
}

// collectRows gathers a block's rows, between which only comments may come. It returns where another table starts, or -1.
func (t table) collectRows(b *block) (next int, err error) {
	var interruption error
	b.rows, next = nil, -1
	for i := b.first; i < len(t.records) && next < 0; i++ {
		r := t.records[i]
		cells := t.separator.splitUpTo(nil, r.text, b.nmColumn+3)
		isData := t.isWavelength(cells.at(b.nmColumn))
		switch {
		case !t.isSheet && (r.isComment() || r.text[0] == '#' && t.records[b.first].text[0] != '#'):
			t.note("line %d is a comment", r.line)
		case isData && interruption == nil:
			b.rows = append(b.rows, r)
			b.last = i
		case isData && t.hasWavelengthHeading(max(i-2, b.last+1), i, b.nmColumn):
			next = i
		case isData:
			return 0, interruption
		case isOtherAxis(cells.at(b.nmColumn)) && len(b.rows) > 1 && isNumber(t.cells(i+1).at(b.nmColumn)):
			return -1, nil
		case interruption == nil:
			interruption = notWavelength(r.line, cells.at(b.nmColumn))
			if isDamagedRow(cells, b.nmColumn) {
				return 0, interruption
			}
		}
	}
	if len(b.rows) < 2 {
		return 0, errorAt(t.records[b.first].line, "a spectrum needs at least two wavelengths; export it again")
	}
	return next, nil
}

func (t table) hasWavelengthHeading(from, to, column int) bool {
	return slices.ContainsFunc(t.records[from:to], func(r record) bool { return isWavelengthHeading(t.separator.cellAt(r.text, column)) })
}

func notWavelength(line int, cell string) error {
	if isWavelength(cell) {
		return errorAt(line, "the row of %.60q has no value; fill it in or remove the row", cell)
	}
	return errorAt(line, "%.60q is not a wavelength in nm, but stands among the data; correct or remove the row", cell)
}

// isDamagedRow tells a row of data with a bad wavelength from a note next to the table.
func isDamagedRow(cells row, nmColumn int) bool {
	cell := cells.at(nmColumn)
	return isNumber(cell) || (isLostNumber(cell) || startsLikeNumber(cell)) && isNumber(cells.at(nmColumn+1))
}

// isLostNumber finds what programs write in place of a number.
func isLostNumber(cell string) bool {
	if value, _, ok := parseNumber(cell); ok {
		return value < deletedBelow
	}
	return cell == "" || strings.HasPrefix(cell, "#") || slices.Contains([]string{"nan", "na", "inf", "infinity", "null"}, key(cell))
}

// finestListing serves meters that list one spectrum twice, at 5 nm and at 1 nm. If the wavelengths are
// runs of different lengths between the same ends it bounds the longest, and otherwise all of them.
func finestListing(listed []float64) (start, end int) {
	from := 0
	for i, nm := range listed {
		if nm != listed[len(listed)-1] {
			continue
		}
		if listed[from] != listed[0] || i+1-from == end-start {
			return 0, len(listed)
		}
		if i+1-from > end-start {
			start, end = from, i+1
		}
		from = i + 1
	}
	return start, end
}
