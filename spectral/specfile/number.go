package specfile

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// deletedBelow is above the -1.23e34 with which the USGS's libraries mark a value as deleted.
const deletedBelow = -1e34

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

func startsLikeNumber(cell string) bool {
	if cell != "" && (cell[0] == '-' || cell[0] == '+') {
		cell = cell[1:]
	}
	return cell != "" && (isDigit(cell[0]) || cell[0] == '.')
}

func isNumber(cell string) bool {
	_, _, ok := parseNumber(trimPercent(cell))
	return ok
}

func isInteger(cell string) bool { return cell != "" && strings.Trim(cell, "0123456789") == "" }

func trimPercent(cell string) string {
	if number, found := strings.CutSuffix(cell, "%"); found {
		return strings.TrimSpace(number)
	}
	return cell
}

// parseNumber reads a finite decimal number, and gives its decimal mark: '.', ',' or 0 for none.
// Up to 15 plain digits and their power of ten are exact in float64, so one division rounds correctly.
func parseNumber(cell string) (value float64, mark byte, ok bool) {
	if len(cell) > 15 {
		return parseAnyNumber(cell)
	}
	digits, decimals := 0, 0
	var mantissa int64
	for i := range len(cell) {
		switch b := cell[i]; {
		case isDigit(b):
			mantissa = 10*mantissa + int64(b-'0')
			digits++
		case mark == 0 && (b == '.' || b == ','):
			mark, decimals = b, len(cell)-1-i
		default:
			return parseAnyNumber(cell)
		}
	}
	return float64(mantissa) / math.Pow10(decimals), mark, digits > 0 && (mark != ',' || decimals > 0)
}

func parseAnyNumber(cell string) (value float64, mark byte, ok bool) {
	if cell[0] >= utf8.RuneSelf {
		cell = width.Narrow.String(cell) // Japanese input methods type full-width digits
	}
	if magnitude, found := strings.CutPrefix(cell, "−"); found {
		cell = "-" + magnitude
	}
	for i := range len(cell) {
		switch b := cell[i]; {
		case b == '.' || b == ',':
			mark = b
		case !isDigit(b) && b != '-' && b != '+' && b|0x20 != 'e':
			return 0, 0, false // ParseFloat would take NaN, Inf and hexadecimal
		}
	}
	if mark == ',' {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	value, err := strconv.ParseFloat(cell, 64)
	return value, mark, err == nil && !strings.HasSuffix(cell, ",")
}

// numberReader reads the values of one table, and refuses spellings that disagree.
type numberReader struct {
	pointLine, commaLine  int  // the latest line with each mark
	percentLine, bareLine int  // likewise, with and without a percent sign
	decimalComma          bool // some comma cannot be a thousands separator
	integers              bool
}

func (n *numberReader) read(cells row, column, line int) (float64, error) {
	cell := cells.at(column)
	number := trimPercent(cell)
	value, mark, ok := parseNumber(number)
	switch {
	case cell == "":
		return 0, errorAt(line, "column %d has no value, so the row is incomplete or the file cut short; fill it in or remove the row", column+1)
	case !ok:
		return 0, errorAt(line, "%.60q in column %d is not a finite number; correct it or remove the row", cell, column+1)
	case value < deletedBelow:
		return 0, errorAt(line, "%.60q in column %d marks a deleted value; remove the row", cell, column+1)
	case mark == '.':
		n.pointLine = line
	case mark == ',':
		n.commaLine = line
		n.decimalComma = n.decimalComma || !mayGroupThousands(number)
	default:
		n.integers = n.integers || value != 0
	}
	if len(number) < len(cell) {
		n.percentLine = line
	} else {
		n.bareLine = line
	}
	return value, nil
}

func mayGroupThousands(number string) bool {
	whole, fraction, _ := strings.Cut(strings.TrimLeft(number, "+-"), ",")
	return len(fraction) == 3 && isInteger(fraction) && len(whole) <= 3 && whole != "" && whole[0] != '0'
}

func (n *numberReader) check() error {
	switch {
	case n.pointLine > 0 && n.commaLine > 0:
		return errorAt(min(n.pointLine, n.commaLine), "numbers have both points (line %d) and commas (line %d); "+
			"use one decimal mark and no thousands separators", n.pointLine, n.commaLine)
	case n.commaLine > 0 && !n.decimalComma && n.integers:
		return errorAt(n.commaLine, "the commas in numbers may mark decimals or thousands; use decimal points and no thousands separators")
	case n.percentLine > 0 && n.bareLine > 0:
		return errorAt(min(n.percentLine, n.bareLine), "only some values have a percent sign; write them all alike")
	}
	return nil
}
