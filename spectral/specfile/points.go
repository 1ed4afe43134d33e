package specfile

import "github.com/tristim/tristim/spectral"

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

// set makes a set of the one spectrum. Its errors stand at line start if no point is to blame.
func (p *pointList) set(name string, declared unit, start int) (*spectral.Set, error) {
	if len(p.nm) < 2 {
		return nil, errorAt(start, "a spectrum needs at least two wavelengths; export it again")
	}
	wavelengths, err := newAxis(p.nm, func(i int) int { return p.lines[i] })
	if err != nil {
		return nil, err
	}
	sample := spectral.Sample{Name: name}
	sample.Wavelengths, sample.Values = wavelengths.nm, make([]float64, len(p.nm))
	for i, value := range p.values {
		sample.Values[wavelengths.place[i]] = value
	}
	set := &spectral.Set{Samples: []spectral.Sample{sample}}
	if err := nameSamples(set.Samples, func(int) int { return p.lines[0] }); err != nil {
		return nil, err
	}
	return set, applyUnits(set, []unit{declared}, start)
}
