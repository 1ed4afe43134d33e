package specfile

import (
	"math"
	"slices"
	"strings"
)

// separator is the byte between cells. spaces stands for any run of spaces and tabs.
type separator byte

const spaces separator = ' '

// separators are in order of preference.
var separators = []separator{'\t', ';', ',', '|', spaces}

// row is the trimmed, unquoted cells of a record, without empty ones at the end.
type row []string

func (r row) at(column int) string {
	if column < 0 || column >= len(r) {
		return ""
	}
	return r[column]
}

// firstFilled is the first column that holds something, or len(r).
func (r row) firstFilled() int {
	for column, cell := range r {
		if cell != "" {
			return column
		}
	}
	return len(r)
}

func (s separator) split(text string) row {
	return s.splitInto(make(row, 0, 1+strings.Count(text, string(rune(s)))), text)
}

// cellAt finds one cell without splitting the whole of a long line.
func (s separator) cellAt(text string, column int) string {
	return s.splitUpTo(nil, text, column+2).at(column) // the next word may belong to the cell
}

// splitInto reuses the storage of cells. Unlike encoding/csv it takes runs of spaces, and stray
// quotation marks in notes.
func (s separator) splitInto(cells row, text string) row {
	return s.splitUpTo(cells, text, math.MaxInt)
}

func (s separator) splitUpTo(cells row, text string, most int) row {
	cells = cells[:0]
	for text != "" && len(cells) < most {
		for text != "" && (text[0] == ' ' || s == spaces && text[0] == '\t') {
			text = text[1:]
		}
		var cell string
		cell, text = s.cut(text)
		if last := len(cells) - 1; s == spaces && last >= 0 && continuesCell(cells[last], cell) {
			cells[last] += " " + cell
			continue
		}
		cells = append(cells, cell)
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// continuesCell keeps a unit with its word where spaces separate: "Wavelength (nm)", "380 nm".
func continuesCell(previous, word string) bool {
	if word == "" || len(previous) > maxLabelLength || startsLikeNumber(word) {
		return false
	}
	unclosed := strings.Count(previous, "(")+strings.Count(previous, "[") > strings.Count(previous, ")")+strings.Count(previous, "]")
	return unclosed || word[0] == '(' || word[0] == '[' || word == "%" || word == "nm" && previous != "#"
}

func (s separator) cut(text string) (cell, rest string) {
	if text != "" && text[0] == '"' {
		if cell, rest, ok := s.cutQuoted(text); ok {
			return cell, rest
		}
	}
	for i := range len(text) {
		if !s.matches(text[i]) {
			continue
		}
		if i > 0 && isDigit(text[0]) && isDigit(text[i-1]) {
			return text[:i], text[i+1:] // nothing to trim, as in nearly every cell
		}
		return strings.TrimSpace(text[:i]), text[i+1:]
	}
	return strings.TrimSpace(text), ""
}

func (s separator) matches(b byte) bool { return b == byte(s) || s == spaces && b == '\t' }

func (s separator) cutQuoted(text string) (cell, rest string, ok bool) {
	for i := 1; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if i+1 < len(text) && text[i+1] == '"' {
			i++
			continue
		}
		cell, rest = strings.TrimSpace(strings.ReplaceAll(text[1:i], `""`, `"`)), text[i+1:]
		if s != spaces {
			rest = strings.TrimLeft(rest, " ")
		}
		if rest == "" {
			return cell, "", true
		}
		return cell, rest[1:], s.matches(rest[0])
	}
	return "", "", false
}

// detectSeparator picks the separator that cuts records from all over the file into the most numbers
// and the fewest fragments of numbers.
func detectSeparator(records []record) separator {
	const probes, probeLength = 200, 1000
	best, bestScore := separators[0], 0
	var cells row
	for _, candidate := range separators {
		score := 0
		for i := 0; i < len(records); i += 1 + len(records)/probes {
			text := records[i].text
			text = text[:min(len(text), probeLength)]
			if candidate == spaces && (containsAny(text, ": ", "= ") || tabsSuffice(text)) { // "Scans: 5" is a note, and no row
				cells = separator('\t').splitInto(cells, text)
			} else {
				cells = candidate.splitInto(cells, text)
			}
			score += scoreCells(cells)
		}
		if score > bestScore {
			best, bestScore = candidate, score
		}
	}
	return best
}

// tabsSuffice reports whether a line has tabs, and spaces only inside text: the 8 of "neutral 8" is no value.
func tabsSuffice(text string) bool {
	cells := separator('\t').split(text)
	return len(cells) > 1 && !slices.ContainsFunc(cells, func(cell string) bool {
		words := strings.Fields(cell)
		return len(words) > 1 && isNumber(words[0]) && isNumber(words[1])
	})
}

func scoreCells(cells row) (score int) {
	if len(cells) < 2 {
		return 0
	}
	for _, cell := range cells {
		switch {
		case isNumber(cell) || isWavelength(cell):
			score += 2
		case startsLikeNumber(cell):
			score--
		}
	}
	return score
}

// joinCells makes a line that splits at its tabs into the same cells. Any white space in them becomes a space.
func joinCells(cells row) string {
	quoted := make([]string, len(cells))
	for i, cell := range cells {
		quoted[i] = strings.Join(strings.Fields(cell), " ")
		if strings.Contains(cell, `"`) {
			quoted[i] = `"` + strings.ReplaceAll(quoted[i], `"`, `""`) + `"`
		}
	}
	return strings.Join(quoted, "\t")
}
