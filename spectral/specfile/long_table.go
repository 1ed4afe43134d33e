package specfile

import "strings"

// splitLong serves a table with a row for each sample and wavelength. If other columns label the rows of each sample,
// it returns a series for each sample and column of values. Otherwise it returns the columns as they are.
func (t table) splitLong(b *block, columns []series) []series {
	repeats := map[string]int{}
	samples := 0
	for _, r := range b.rows {
		nm := t.separator.cellAt(r.text, b.nmColumn)
		repeats[nm]++
		samples = max(samples, repeats[nm])
	}
	if 2*len(repeats) > len(b.rows) {
		return columns
	}
	cells := make([]row, len(b.rows))
	for i, r := range b.rows {
		cells[i] = t.separator.split(r.text)
	}
	labels, values := splitLabels(columns, cells, samples)
	if len(labels) == 0 {
		return columns
	}
	var all []series
	groups := map[string]*block{}
	for i, r := range b.rows {
		name := labelOf(cells[i], labels)
		if groups[name] == nil {
			group := *b
			group.rows = nil
			groups[name] = &group
			for _, s := range values {
				s.block, s.Line, s.heading = &group, r.line, s.Name
				s.Name = name
				if len(values) > 1 {
					s.Name += " " + s.heading
				}
				s.context = statedInRow(cells[i], columns).or(s.context)
				all = append(all, s)
			}
		}
		groups[name].rows = append(groups[name].rows, r)
	}
	t.note("the table has a row for each sample and wavelength; the names are in column %d", labels[len(labels)-1]+1)
	return all
}

// splitLabels finds the columns that name the samples: one that alone tells them all apart, or else all that vary.
func splitLabels(columns []series, cells []row, samples int) (labels []int, values []series) {
	only := -1
	for _, s := range columns {
		seen := map[string]bool{}
		for _, r := range cells {
			seen[r.at(s.column)] = true
		}
		isLast := s.column == columns[len(columns)-1].column
		mayLabel := s.role == aside || isNameHeading(s.heading) || !isLast && (s.column < s.nmColumn || isInteger(cells[0].at(s.column)))
		switch {
		case s.role == wavelength:
		case mayLabel && len(seen) <= samples:
			if len(seen) > 1 {
				labels = append(labels, s.column)
			}
			if len(seen) == samples && (only < 0 || isNameHeading(s.heading)) {
				only = s.column
			}
		case s.role != aside:
			values = append(values, s)
		}
	}
	if only >= 0 {
		return []int{only}, values
	}
	return labels, values
}

func labelOf(cells row, labels []int) string {
	parts := make([]string, len(labels))
	for i, column := range labels {
		parts[i] = cells.at(column)
	}
	return strings.Join(parts, " ")
}

// statedInRow reads the columns of text such as "Unit" or "Mode".
func statedInRow(cells row, columns []series) (stated unit) {
	for _, s := range columns {
		if isDeclarationLabel(s.heading) {
			stated = stated.or(parseUnit(cells.at(s.column)))
		}
	}
	return stated
}
