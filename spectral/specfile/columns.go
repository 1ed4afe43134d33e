package specfile

import (
	"slices"
	"strings"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/spectral"
)

// wavelengthColumn reports whether a record starts a table with samples in columns, and where its
// wavelengths are: under such a heading, first in the row, or after a running index.
func (t table) wavelengthColumn(index int) (column int, ok bool) {
	cells := t.cells(index)
	if !slices.ContainsFunc(cells, isWavelength) || t.records[index].isComment() {
		return 0, false
	}
	column = cells.firstFilled()
	if len(cells) < column+2 {
		return 0, false
	}
	headed := slices.IndexFunc(t.headings(index-1), isWavelengthHeading)
	switch {
	case headed >= 0 && isWavelength(cells.at(headed)):
		column = headed
	case (cells[column] == "0" || cells[column] == "1") && len(cells) > column+2:
		column++
	}
	if !isWavelength(cells.at(column)) {
		return 0, false
	}
	// A damaged row or two below must not make this one a note.
	following := 0
	for i := index + 1; i <= index+4 && i < len(t.records); i++ {
		if isWavelength(t.separator.cellAt(t.records[i].text, column)) {
			following++
		}
	}
	return column, following >= 2 || following == 1 && column == headed
}

// readColumns reads a table with samples in columns, whose data starts at the record first.
func (t table) readColumns(first, nmColumn int) (*spectral.Set, error) {
	layout, err := t.layOutColumns(first, nmColumn)
	if err != nil {
		return nil, err
	}
	data, listed, last, err := t.wavelengthRows(first, nmColumn)
	if err != nil {
		return nil, err
	}
	set := &spectral.Set{Notes: layout.notes}
	if start, end := finestListing(listed); end-start < len(listed) && !isNumber(t.separator.cellAt(data[0].text, nmColumn)) {
		data, listed = data[start:end], listed[start:end]
		set.Notes = append(set.Notes, "the spectrum is listed at several intervals; the finest was read")
	}
	wavelengths, err := newAxis(listed, func(i int) int { return data[i].line })
	if err != nil {
		return nil, err
	}
	if set.Samples, err = t.readColumnValues(layout, data, wavelengths); err != nil {
		return nil, err
	}
	if err := nameSamples(set.Samples, func(int) int { return layout.line }); err != nil {
		return nil, err
	}
	if err := applyUnits(set, layout.units, layout.line); err != nil {
		return nil, err
	}
	return set, t.finish(set, last)
}

// wavelengthRows collects the records that have a wavelength, and gives the index of the last.
// Only comments may come between them.
func (t table) wavelengthRows(first, nmColumn int) (data []record, listed []float64, last int, err error) {
	var cells row
	var interruption error
	for i := first; i < len(t.records); i++ {
		r := t.records[i]
		if r.isComment() || r.text[0] == '#' {
			continue
		}
		cells = t.separator.splitInto(cells, r.text[:min(len(r.text), (nmColumn+2)*maxLabelLength)])
		nm, ok := parseWavelength(cells.at(nmColumn))
		switch {
		case ok && interruption != nil:
			return nil, nil, 0, interruption
		case ok:
			data, listed, last = append(data, r), append(listed, nm), i
		case interruption == nil:
			interruption = notWavelength(r.line, cells.at(nmColumn))
			if isDamagedRow(cells, nmColumn) {
				return nil, nil, 0, interruption
			}
		}
	}
	if len(data) < 2 {
		return nil, nil, 0, errorAt(t.records[first].line, "a spectrum needs at least two wavelengths; export it again")
	}
	return data, listed, last, nil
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
	return cell == "" || strings.HasPrefix(cell, "#") || slices.Contains([]string{"nan", "na", "inf", "null"}, key(cell))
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

func (t table) readColumnValues(layout columnLayout, data []record, wavelengths axis) ([]spectral.Sample, error) {
	bands, count := len(data), len(layout.samples)
	for _, r := range data {
		if len(r.text) < count { // refused before memory is taken on the word of the header
			return nil, errorAt(r.line, "the row is too short for %d samples, or the file cut short; export it again", count)
		}
	}
	values := make([]float64, bands*count)
	var numbers numberReader
	cells := make(row, 0, layout.width)
	for i, r := range data {
		cells = t.separator.splitInto(cells, r.text)
		if err := layout.checkRow(cells, r.line); err != nil {
			return nil, err
		}
		for sample, column := range layout.samples {
			value, err := numbers.read(cells, column, r.line)
			if err != nil {
				return nil, err
			}
			values[sample*bands+wavelengths.place[i]] = value
		}
	}
	if t.separator == ',' && !layout.headed && count%2 == 0 && numbers.pointLine+numbers.commaLine == 0 {
		return nil, errorAt(data[0].line, "the commas may separate samples or mark decimals; add a header row")
	}
	samples := make([]spectral.Sample, count)
	for i := range samples {
		samples[i].Name = layout.names[i]
		samples[i].Spectrum = colorimetry.Spectrum{Wavelengths: wavelengths.nm, Values: slices.Clip(values[i*bands : (i+1)*bands])}
		if numbers.percentLine > 0 {
			layout.units[i] = percent
		}
	}
	return samples, numbers.check()
}
