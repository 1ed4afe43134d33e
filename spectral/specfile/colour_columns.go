package specfile

import "github.com/tristim/tristim/spectral"

// startsColourRows reports whether three records from index on are labelled X, Y, Z or L, a, b,
// under a row of names.
func (t table) startsColourRows(index int, cells row) bool {
	column := cells.firstFilled()
	first := colourComponent(cells.at(column))
	if index == 0 || first != componentX && first != componentL || !isNumber(cells.at(column+1)) {
		return false
	}
	names := t.headings(index - 1)
	return len(names) == len(cells) && !isMeasurementNote(names, column) &&
		colourComponent(t.cells(index+1).at(column)) == first+1 && colourComponent(t.cells(index+2).at(column)) == first+2
}

// readColourColumns reads XYZ or Lab with samples in columns, from the record first on.
func (t table) readColourColumns(first int) (*spectral.Set, error) {
	names, line := t.headings(first-1), t.records[first-1].line
	components := []row{t.cells(first), t.cells(first + 1), t.cells(first + 2)}
	labelColumn := components[0].firstFilled()
	f, err := newFields(row{components[0][labelColumn], components[1][labelColumn], components[2][labelColumn]}, line)
	if err != nil {
		return nil, err
	}
	var all []series
	for column := labelColumn + 1; column < max(len(names), len(components[1]), len(components[2])); column++ {
		s, err := f.readSeries(row{components[0].at(column), components[1].at(column), components[2].at(column)}, t.records[first].line)
		if err != nil {
			return nil, err
		}
		s.heading, s.Line = names.at(column), line
		all = append(all, s)
	}
	set, err := t.completeRows(f, all, unit{})
	if err != nil {
		return nil, err
	}
	readConditions(set, f.headings[0], t.records[:first-1])
	return set, t.finish(first + 2)
}
