package specfile

// pointList gathers one spectrum, for formats that hold no table.
type pointList struct {
	nm, values []float64
	lines      []int
}

func (p *pointList) add(nm, value float64, line int) error {
	switch {
	case !(nm >= shortestWavelength && nm <= longestWavelength):
		return errorAt(line, "%g is not a wavelength in nm; export the spectrum in nm", nm)
	case len(p.nm) == MaxWavelengths:
		return errorAt(line, "over the limit of %d wavelengths; resample the spectrum", MaxWavelengths)
	}
	p.nm, p.values, p.lines = append(p.nm, nm), append(p.values, value), append(p.lines, line)
	return nil
}

func (p *pointList) addText(wavelength, value string, line int) error {
	nm, ok := parseWavelength(wavelength)
	if !ok {
		return notWavelength(line, wavelength)
	}
	number, err := namedNumber(value, "the value", line)
	if err != nil {
		return err
	}
	return p.add(nm, number, line)
}

func (p *pointList) axis(start int) (*axis, error) {
	if len(p.nm) == 0 {
		return nil, errorAt(start, "the spectrum has no values; export it again")
	}
	return newAxis(p.nm, func(i int) int { return p.lines[i] })
}
