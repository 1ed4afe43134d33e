package specfile

import (
	"slices"
	"strings"
)

// pairTitles returns the row above a header of pairs such as "Wavelength (nm),%T", if it names each pair, as Agilent's does.
func (t table) pairTitles(header int, names row) row {
	titles := t.headings(header - 1)
	if len(titles) != len(names)-1 || len(names) < 4 {
		return nil
	}
	for column, title := range titles {
		if (title != "") != isWavelengthHeading(names[column]) {
			return nil
		}
	}
	return titles
}

// rawCountColumns finds the sample, dark and reference counts that Avantes lists before the result computed from them.
func rawCountColumns(names, cells row) (raw []int) {
	if len(cells) < 4 || len(cells) > 5 {
		return nil
	}
	for column := 1; column < len(cells)-1; column++ {
		if !slices.Contains([]string{"sample", "dark", "ref", "reference"}, key(names.at(column))) {
			return nil
		}
		raw = append(raw, column)
	}
	if !slices.ContainsFunc(raw, func(column int) bool { return key(names[column]) == "dark" }) {
		return nil
	}
	return raw
}

// namesAboveFigures finds the row of names in a meter's export of several measurements, where rows of figures such
// as Lv, x and y, ending with the record last, stand between it and the spectra.
func (t table) namesAboveFigures(last, nmColumn, width int) (index int, ok bool) {
	const fewestFigures = 2 // one might be a damaged row of data
	cells := t.cells(last)
	label := cells.at(nmColumn)
	if len(cells) != width || width <= nmColumn+2 || startsLikeNumber(label) || isLostNumber(label) || isWavelengthHeading(label) || isNameHeading(label) ||
		slices.ContainsFunc(cells[nmColumn+1:], func(cell string) bool { return !isNumber(cell) && strings.Trim(cell, "-") != "" }) {
		return 0, false
	}
	for index = last - fewestFigures; index >= 0; index-- {
		cells = t.cells(index)
		label = cells.at(nmColumn)
		if len(cells) == width && (isNameHeading(label) || key(label) == "title" || key(label) == "dataname") {
			return index, true
		}
	}
	return 0, false
}

// perkinElmerUnit reads the second line after #GR, which holds A, %T or %R.
func perkinElmerUnit(notes []record) unit {
	at := slices.IndexFunc(notes, func(r record) bool { return strings.TrimSpace(r.text) == "#GR" })
	switch {
	case at < 0 || at+2 >= len(notes):
		return unit{}
	case strings.TrimSpace(notes[at+2].text) == "A":
		return unit{quantity: absorbance}
	}
	return parseUnit(notes[at+2].text)
}
