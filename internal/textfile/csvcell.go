package textfile

import "strings"

// CSVCell returns text with an apostrophe in front if a spreadsheet would run it as a formula.
// Separators and quotation marks are left for encoding/csv to quote.
func CSVCell(text string) string {
	if startsFormula(text) {
		return "'" + text
	}
	return text
}

// FromCSVCell undoes CSVCell.
func FromCSVCell(cell string) string {
	if startsFormula(cell) {
		return strings.TrimPrefix(cell, "'")
	}
	return cell
}

// startsFormula looks past apostrophes too, so that CSVCell can be undone.
func startsFormula(text string) bool {
	text = strings.TrimLeft(text, "' \n")
	return text != "" && strings.IndexByte("=+-@\t\r", text[0]) >= 0
}
