package textfile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Table is a plain table of numbers, with a name for each row and each column where the file gives them.
type Table struct {
	// Columns and Names are nil if the file has no heading, or no column of names.
	Columns, Names []string
	Rows           [][]float64
}

// namesHeading matches the heading of a column that names the rows even though it holds numbers.
var namesHeading = regexp.MustCompile(`(?i)^(|#|no\.?|nr\.?|n|id|index|number|name|label|(patch|sample|chip|colou?r)[ _-]?(id|no\.?|name|number|#)?)$`)

// ReadTable reads a table with commas, semicolons, tabs or spaces between its cells. Titles above it, blank rows and
// comments that begin with # are passed over. Its errors name the file and the line.
func ReadTable(path string) (*Table, error) {
	text, err := Read(path)
	if err != nil {
		return nil, err
	}
	table, err := parseTable(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return table, nil
}

type tableRow struct {
	line  int
	cells []string
}

func parseTable(text string) (*Table, error) {
	lines := strings.Split(text, "\n")
	separator := findSeparator(lines)
	var rows []tableRow
	for i, line := range lines {
		if cells := splitCells(line, separator); len(cells) > 0 {
			rows = append(rows, tableRow{line: i + 1, cells: cells})
		}
	}
	isData := func(row tableRow) bool {
		return slices.ContainsFunc(row.cells[1:], isNumber) && !strings.HasPrefix(row.cells[0], "# ") && !namesHeading.MatchString(row.cells[0])
	}
	first := slices.IndexFunc(rows, isData)
	if first < 0 {
		return nil, errors.New("it has no row of numbers")
	}
	table, width := &Table{}, len(rows[first].cells)
	if first > 0 && len(rows[first-1].cells) == width {
		table.Columns = rows[first-1].cells
	}
	rows = slices.DeleteFunc(rows[first:], func(row tableRow) bool { return strings.HasPrefix(row.cells[0], "#") && !isData(row) })
	names := findNames(table.Columns, rows[0].cells)
	if names >= 0 && table.Columns != nil {
		table.Columns = slices.Delete(table.Columns, names, names+1)
	}
	for _, row := range rows {
		if len(row.cells) != width {
			return nil, fmt.Errorf("line %d has %d cells, but line %d has %d", row.line, len(row.cells), rows[0].line, width)
		}
		if err := table.add(row, names); err != nil {
			return nil, err
		}
	}
	return table, nil
}

// findNames returns the column that names the rows, or -1. A heading as short as N counts only in the first column.
func findNames(headings, firstRow []string) int {
	for i, heading := range headings {
		if namesHeading.MatchString(heading) && (i == 0 || len(heading) > 1) {
			return i
		}
	}
	if !isNumber(firstRow[0]) {
		return 0
	}
	return -1
}

func (t *Table) add(row tableRow, names int) error {
	cells := row.cells
	if names >= 0 {
		t.Names = append(t.Names, FromCSVCell(cells[names]))
		cells = slices.Delete(cells, names, names+1)
	}
	values := make([]float64, len(cells))
	for i, cell := range cells {
		var ok bool
		if values[i], ok = parseCell(cell); !ok {
			return fmt.Errorf("line %d: %q is not a number: leave out notes, units and thousands separators", row.line, cell)
		}
	}
	t.Rows = append(t.Rows, values)
	return nil
}

// findSeparator goes by the last line of cells. A comma may be a decimal one, so it counts only if the others do not.
func findSeparator(lines []string) rune {
	for _, line := range slices.Backward(lines) {
		if !strings.ContainsAny(line, "0123456789") || strings.HasPrefix(line, "#") {
			continue
		}
		for _, separator := range "\t;|," {
			if strings.ContainsRune(line, separator) {
				return separator
			}
		}
		break
	}
	return ' '
}

// splitCells returns a line's trimmed cells, less the empty ones at its end.
func splitCells(line string, separator rune) []string {
	if separator == ' ' {
		return strings.Fields(line)
	}
	reader := csv.NewReader(strings.NewReader(line))
	reader.Comma, reader.LazyQuotes = separator, true
	reader.TrimLeadingSpace = separator != '\t'
	cells, _ := reader.Read() // with lazy quotes, only an empty line fails
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// parseCell takes a comma for a decimal one, unless it could as well part the thousands.
func parseCell(cell string) (float64, bool) {
	if !couldBeThousands.MatchString(cell) {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	v, err := strconv.ParseFloat(strings.Replace(cell, "−", "-", 1), 64)
	return v, err == nil && !math.IsNaN(v) && !math.IsInf(v, 0)
}

func isNumber(cell string) bool {
	_, ok := parseCell(cell)
	return ok
}

var couldBeThousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)
