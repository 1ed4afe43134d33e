package specfile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/spectral"
)

// series is a column, row or block of a file: a candidate for a sample.
type series struct {
	spectral.Sample        // the values are in the file's order and unit
	number          int    // its place among the file's columns, rows or blocks, from 1
	heading         string // as the file has it
	unit            unit   // what it states itself
	context         unit   // what the notes around it state
	role            role

	// In a table with samples in columns, where its values and wavelengths are.
	block            *block
	column, nmColumn int
}

// role is what a series is for, in rising order of use.
type role int

const (
	aside      role = iota // an index, text, a standard deviation, an amplifier's range
	baseline               // the dark or the reference from which a result is computed
	signal                 // the raw reading from which a result is computed
	result                 // what was measured
	wavelength             // a column of wavelengths
)

// headedBy describes a series from its heading.
func headedBy(heading string, number, line int) series {
	s := series{number: number, heading: heading, role: result}
	s.Name, s.unit = splitHeading(heading)
	s.Line = line
	return s
}

func (s *series) declared() unit { return s.unit.or(s.context) }

// rawRole is the part that a series plays, going by its name, if the file lists the ingredients of a result.
func (s *series) rawRole() (r role, isDark bool) {
	if s.unit != (unit{}) && s.unit.quantity != spectral.Counts {
		return result, false
	}
	name := key(s.Name)
	if at := strings.LastIndexByte(s.Name, '('); at > 0 { // as in "Norm. DN (Ref.)"
		name = key(s.Name[at:])
	}
	switch strings.TrimSuffix(name, "spectrum") {
	case "dark", "d", "background":
		return baseline, true
	case "reference", "ref", "r", "white":
		return baseline, false
	case "sample", "s", "raw", "scope", "target":
		return signal, false
	}
	return result, false
}

// markIngredients finds dark, reference and raw readings. Samples may have such names too, so it needs a sign that the file
// is a spectrometer's: a series that is called processed or that alone has a unit, or a dark beside a raw reading.
func markIngredients(all []series) {
	var hasResult, hasDark, hasSignal bool
	roles := make([]role, len(all))
	others := 0
	for i := range all {
		s := &all[i]
		r, isDark := s.rawRole()
		roles[i] = min(r, s.role)
		if s.role != result {
			continue
		}
		hasDark = hasDark || isDark
		hasSignal = hasSignal || r == signal
		if r == result && (s.unit != (unit{}) || strings.HasPrefix(key(s.Name), "processed")) {
			hasResult = true
		} else if r == result {
			others++
		}
	}
	// More than one plain name beside them makes it a list of samples, such as A to Z.
	if others > 1 || !hasResult && (!hasDark || !hasSignal) {
		return
	}
	for i := range all {
		if all[i].role == result {
			all[i].role = roles[i]
		}
	}
}

// worth ranks a series. Those of the highest rank in a file are its samples.
func (r *reading) worth(s *series) int {
	quantity := s.declared().quantity
	switch {
	case s.role == wavelength:
		return int(aside)
	case s.role != result:
		return int(s.role)
	case quantity != spectral.Unknown && quantity == cmp.Or(r.quantity, r.unit.quantity):
		return int(result) + 3
	case quantity == spectral.Counts:
		return int(result)
	case quantity == photons, quantity == absorbance, quantity == absorptance, quantity == spectral.Relative:
		return int(result) + 1
	}
	return int(result) + 2
}

// choose returns the series that are the file's samples, and notes the others. kind is what the file has: columns, rows or blocks.
func (r *reading) choose(all []series, kind string, line int) ([]series, error) {
	if len(r.Columns) > 0 {
		return r.chooseNamed(all, kind, line)
	}
	best := int(baseline)
	for i := range all {
		best = max(best, r.worth(&all[i]))
	}
	chosen := all[:0]
	for _, s := range all {
		switch {
		case r.worth(&s) == best:
			chosen = append(chosen, s)
		case s.role != wavelength:
			r.note("%s %d, %.60q, on line %d is not a sample", kind, s.number, s.heading, s.Line)
		}
	}
	switch {
	case len(chosen) == 0:
		return nil, errorAt(line, "no %s holds a sample's values; export the file again, or %s", kind, nameColumns)
	case len(chosen) > MaxSamples:
		return nil, errorAt(chosen[MaxSamples].Line, "over the limit of %d samples; split the file", MaxSamples)
	}
	return chosen, nil
}

// chooseNamed follows the user's list. A name or heading counts before a number.
func (r *reading) chooseNamed(all []series, kind string, line int) (chosen []series, err error) {
	for _, name := range r.Columns {
		found := findSeries(all, strings.TrimSpace(name))
		if len(found) == 0 {
			return nil, errorAt(line, "no %s is named %q; there are %s", kind, name, listSeries(all))
		}
		chosen = append(chosen, slices.DeleteFunc(found, func(s series) bool { return s.role == wavelength })...)
	}
	if len(chosen) == 0 {
		return nil, errorAt(line, "only wavelengths are named; add one of %s", listSeries(all))
	}
	return chosen, nil
}

func findSeries(all []series, name string) (found []series) {
	number, _ := strconv.Atoi(name)
	for _, matches := range []func(s *series) bool{
		func(s *series) bool { return s.Name == name || s.heading == name },
		func(s *series) bool { return strings.EqualFold(s.Name, name) || strings.EqualFold(s.heading, name) },
		func(s *series) bool { return s.number == number },
	} {
		for i := range all {
			if name != "" && matches(&all[i]) {
				found = append(found, all[i])
			}
		}
		if len(found) > 0 {
			break
		}
	}
	return found
}

func listSeries(all []series) string {
	const mostListed = 12
	var names []string
	for _, s := range all[:min(len(all), mostListed)] {
		names = append(names, fmt.Sprintf("%d %.40q", s.number, cmp.Or(s.Name, s.heading)))
	}
	if len(all) > mostListed {
		names = append(names, "...")
	}
	return strings.Join(names, ", ")
}

// numberEqualNames leaves series to be numbered if what stands for their names does not tell them apart.
func numberEqualNames(all []series) {
	names := make([]string, len(all))
	for i := range all {
		names[i] = all[i].Name
	}
	if allDiffer(names) {
		return
	}
	for i := range all {
		all[i].Name = ""
	}
}
