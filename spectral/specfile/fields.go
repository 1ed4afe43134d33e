package specfile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/spectral"
)

// fields says what each column is, in a table or CGATS file with samples in rows.
type fields struct {
	line        int // of the headings
	headings    row
	bands       []int // the columns of the spectrum
	wavelengths axis
	xyz, lab    []int // three columns, or none
	name        int   // a column, or -1
	numbers     numberReader
}

func newFields(headings row, line int) (*fields, error) {
	f := &fields{line: line, headings: headings, name: -1}
	var listed []float64
	var err error
	if f.bands, listed = wavelengthCells(headings); len(listed) < 2 {
		f.bands = nil
	} else if f.wavelengths, err = newAxis(listed, func(int) int { return line }); err != nil {
		return nil, err
	}
	if err := f.checkBandsAdjoin(); err != nil {
		return nil, err
	}
	if f.xyz, err = colourColumns(headings, componentX, line); err != nil {
		return nil, err
	}
	f.lab, err = colourColumns(headings, componentL, line)
	return f, err
}

func wavelengthCells(headings row) (columns []int, listed []float64) {
	for column, heading := range headings {
		if nm, ok := parseWavelength(heading); ok {
			columns, listed = append(columns, column), append(listed, nm)
		}
	}
	return columns, listed
}

// checkBandsAdjoin keeps a mistyped wavelength from dropping its column.
func (f *fields) checkBandsAdjoin() error {
	if f.bands == nil {
		return nil
	}
	first, last := f.bands[0], f.bands[len(f.bands)-1]
	for column := first - 1; column <= last+1; column++ {
		heading := f.headings.at(column)
		inside := column > first && column < last && heading != "" && !isDeviationHeading(heading)
		if (inside || startsLikeNumber(heading)) && !isWavelength(heading) {
			return errorAt(f.line, "%.60q in column %d is not a wavelength in nm; correct it or remove the column", heading, column+1)
		}
	}
	return nil
}

// checkEndBands keeps a lost first or last wavelength from dropping its column of values.
func (f *fields) checkEndBands(first row) error {
	if f.bands == nil {
		return nil
	}
	for _, column := range []int{f.bands[0] - 1, f.bands[len(f.bands)-1] + 1} {
		heading, cell := f.headings.at(column), first.at(column)
		if column > 0 && column < len(f.headings) && isLostNumber(heading) && isNumber(cell) && hasDecimalMark(cell) {
			return errorAt(f.line, "%.60q in column %d is not a wavelength in nm; correct it or remove the column", heading, column+1)
		}
	}
	return nil
}

func (f *fields) valueColumns() []int { return slices.Concat(f.bands, f.xyz, f.lab) }

// chooseName picks the column that names the samples: the best heading that the first row fills in,
// or else the first column of text, or else the first column if it has no heading and counts from 1 or more.
func (f *fields) chooseName(first row) {
	keys := make([]string, len(f.headings))
	for column, heading := range f.headings {
		if cell := first.at(column); cell != "" && cell != "-" {
			keys[column] = key(heading)
		}
	}
	for _, wanted := range nameKeys {
		if f.name = slices.Index(keys, wanted); f.name >= 0 {
			return
		}
	}
	leading := first[:min(len(first), slices.Min(f.valueColumns()))]
	f.name = slices.IndexFunc(leading, func(cell string) bool { return cell != "" && !isNumber(cell) })
	if column := leading.firstFilled(); f.name < 0 && isInteger(leading.at(column)) && leading[column] != "0" && key(f.headings.at(column)) == "" {
		f.name = column
	}
}

func (f *fields) readSample(cells row, line int) (spectral.Sample, error) {
	sample := spectral.Sample{Name: cells.at(f.name)}
	if f.bands != nil {
		sample.Spectrum = colorimetry.Spectrum{Wavelengths: f.wavelengths.nm, Values: make([]float64, len(f.bands))}
	}
	var err error
	for i, column := range f.bands {
		if sample.Values[f.wavelengths.place[i]], err = f.numbers.read(cells, column, line); err != nil {
			return sample, err
		}
	}
	if f.xyz != nil {
		sample.XYZ = new(colorimetry.XYZ)
		err = f.readInto(sample.XYZ[:], f.xyz, cells, line)
	}
	if f.lab != nil && err == nil {
		sample.Lab = new(colorimetry.Lab)
		err = f.readInto(sample.Lab[:], f.lab, cells, line)
	}
	return sample, err
}

func (f *fields) readInto(values []float64, columns []int, cells row, line int) (err error) {
	for i, column := range columns {
		if values[i], err = f.numbers.read(cells, column, line); err != nil {
			return err
		}
	}
	return nil
}

// complete names and converts the samples of a set, which were read from the given lines.
func (f *fields) complete(set *spectral.Set, lines []int, declared unit) error {
	switch {
	case len(set.Samples) == 0:
		return errorAt(f.line, "no samples follow the headings; export the file again")
	case len(set.Samples) > MaxSamples:
		return errorAt(lines[MaxSamples], "over the limit of %d samples; split the file", MaxSamples)
	}
	if err := f.numbers.check(); err != nil {
		return err
	}
	if f.bands == nil {
		set.Quantity = spectral.XYZ
		if f.xyz == nil {
			set.Quantity = spectral.Lab
		}
		return cmp.Or(nameSamples(set.Samples, func(i int) int { return lines[i] }), refuseChromaticities(set, f.line))
	}
	if f.numbers.percentLine > 0 || strings.Contains(key(f.headings[f.bands[0]]), "pct") {
		declared = percent
	}
	units := make([]unit, len(set.Samples))
	for i := range set.Samples {
		units[i] = declared
		// Only a unit in brackets counts here: the name of a row is seldom a heading.
		if name, own := splitHeading(set.Samples[i].Name); name != set.Samples[i].Name || len(units) == 1 {
			set.Samples[i].Name, units[i] = name, own.or(declared)
		}
	}
	if err := nameSamples(set.Samples, func(i int) int { return lines[i] }); err != nil {
		return err
	}
	return applyUnits(set, units, f.line)
}
