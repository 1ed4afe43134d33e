package specfile

import (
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
	wavelengths *axis // nil without a spectrum
	xyz, lab    []int // three columns, or none
	name        int   // a column, or -1
	otherName   int   // the next best column of names, or -1
	statements  []int // columns such as "Mode", which state each row's quantity or unit
	numbers     numberReader
}

func newFields(headings row, line int) (*fields, error) {
	f := &fields{line: line, headings: headings, name: -1, otherName: -1}
	var err error
	if bands, listed := wavelengthCells(headings); len(listed) >= 2 {
		f.bands = bands
		if f.wavelengths, err = newAxis(listed, func(int) int { return line }); err != nil {
			return nil, err
		}
	}
	for column, heading := range headings {
		if isDeclarationLabel(heading) {
			f.statements = append(f.statements, column)
		}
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
	var named []int
	for _, wanted := range nameKeys {
		if column := slices.Index(keys, wanted); column >= 0 {
			named = append(named, column)
		}
	}
	if len(named) > 1 {
		f.otherName = named[1]
	}
	if len(named) > 0 {
		f.name = named[0]
		return
	}
	leading := slices.Clone(first[:min(len(first), slices.Min(f.valueColumns()))])
	for column := range leading {
		if slices.Contains(f.statements, column) {
			leading[column] = ""
		}
	}
	f.name = slices.IndexFunc(leading, func(cell string) bool { return cell != "" && !isNumber(cell) })
	if column := leading.firstFilled(); f.name < 0 && isInteger(leading.at(column)) && leading[column] != "0" && key(f.headings.at(column)) == "" {
		f.name = column
	}
}

func (f *fields) readSeries(cells row, line int) (series, error) {
	s := headedBy(cells.at(f.name), 0, line)
	s.otherName = cells.at(f.otherName)
	for _, column := range f.statements {
		s.context = s.context.or(parseUnit(cells.at(column)))
	}
	var err error
	if f.bands != nil {
		s.Values = make([]float64, len(f.bands))
		err = f.readInto(s.Values, f.bands, cells, line)
	}
	if f.xyz != nil && err == nil {
		s.XYZ = new(colorimetry.XYZ)
		err = f.readInto(s.XYZ[:], f.xyz, cells, line)
	}
	if f.lab != nil && err == nil {
		s.Lab = new(colorimetry.Lab)
		err = f.readInto(s.Lab[:], f.lab, cells, line)
	}
	return s, err
}

func (f *fields) readInto(values []float64, columns []int, cells row, line int) (err error) {
	for i, column := range columns {
		if values[i], err = f.numbers.read(cells, column, line); err != nil {
			return err
		}
	}
	return nil
}

// completeRows makes a set of the rows that were read. declared is what the file states for all of them.
func (r *reading) completeRows(f *fields, all []series, declared unit) (*spectral.Set, error) {
	if len(all) == 0 {
		return nil, errorAt(f.line, "no samples follow the headings; export the file again")
	}
	if err := f.numbers.check(); err != nil {
		return nil, err
	}
	if f.bands != nil && (f.numbers.percentLine > 0 || strings.Contains(key(f.headings[f.bands[0]]), "pct")) {
		declared = percent
	}
	for i := range all {
		s := &all[i]
		s.number = i + 1
		s.context = s.context.or(declared)
		switch {
		case f.bands == nil:
			s.Name, s.unit, s.context = s.heading, unit{}, unit{}
		case s.Name == s.heading && len(all) > 1:
			s.unit = unit{} // only a unit in brackets counts: the name of a row is seldom a heading
		}
	}
	markIngredients(all)
	chosen, err := r.choose(all, "row", f.line)
	if err != nil {
		return nil, err
	}
	if f.otherName >= 0 || isTimeHeading(f.headings.at(f.name)) {
		r.replaceEqualNames(chosen)
	}
	set, err := r.assemble(chosen, f.wavelengths, f.line)
	if err == nil && f.bands == nil {
		err = refuseChromaticities(set, f.line)
	}
	return set, err
}
