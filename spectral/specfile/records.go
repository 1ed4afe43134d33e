package specfile

import (
	"strings"
)

const (
	maxRecords     = 2 * MaxSamples
	maxCells       = 2 * MaxSamples
	maxQuotedLines = 5 // the most lines that a quoted cell may span
)

// record is a line that holds something, or the lines that a quoted cell joins.
type record struct {
	line int
	text string
}

func (r record) isComment() bool {
	text := strings.TrimLeft(r.text, " \t\"")
	return strings.HasPrefix(text, "# ") || strings.HasPrefix(text, "//") || text == "#"
}

// uncommented drops the mark that NumPy and gnuplot put before a header.
func (r record) uncommented() record {
	if r.isComment() {
		r.text = strings.TrimLeft(r.text, " #/")
	}
	return r
}

func splitRecords(text string) ([]record, error) {
	var records []record
	for line := 1; text != ""; line++ {
		content, rest, _ := strings.Cut(text, "\n")
		start := line
		if opensQuote(content) {
			if length, lines := closingLines(rest); lines > 0 {
				content += " " + strings.ReplaceAll(rest[:length], "\n", " ")
				rest, line = strings.TrimPrefix(rest[length:], "\n"), line+lines
			}
		}
		text = rest
		if strings.TrimLeft(content, " \t\v\f,;|\"\u00a0") == "" {
			continue
		}
		if len(records) == maxRecords || len(content) > maxCells && countSeparators(content) > maxCells {
			return nil, errorAt(start, "the table is over the limit of %d samples; split it", MaxSamples)
		}
		records = append(records, record{start, content})
	}
	return records, nil
}

func countSeparators(text string) (most int) {
	for _, s := range separators {
		most = max(most, strings.Count(text, string(rune(s))))
	}
	return most
}

// opensQuote reports whether a line ends inside a quoted cell, as opposed to holding an inch mark.
func opensQuote(line string) bool {
	if strings.Count(line, `"`)%2 == 0 {
		return false
	}
	at := strings.LastIndexByte(line, '"')
	return at == 0 || strings.IndexByte(",;\t", line[at-1]) >= 0
}

// closingLines measures the lines up to the one that closes an open quote, without its line end.
func closingLines(text string) (length, lines int) {
	for line := range strings.Lines(text) {
		lines++
		if strings.Count(line, `"`)%2 == 1 {
			return length + len(strings.TrimSuffix(line, "\n")), lines
		}
		if length += len(line); lines == maxQuotedLines {
			break
		}
	}
	return 0, 0
}

// unquoteWholeRows undoes what a spreadsheet does to a file that it took for one column.
// A quoted line counts as a row if it holds one of the marks.
func unquoteWholeRows(records []record, marks string) {
	for i, r := range records {
		if !strings.HasPrefix(r.text, `"`) {
			continue
		}
		cell, rest, ok := separator(',').cutQuoted(strings.TrimRight(r.text, "\t;"))
		if ok && strings.Trim(rest, ",") == "" && strings.ContainsAny(cell, marks) {
			records[i].text = cell
		}
	}
}
