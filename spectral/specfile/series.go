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
	otherName       string // for use if names repeat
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

// ingredients are the names of the readings from which a spectrometer computes its result. Ocean's Jaz uses the letters.
var ingredients = map[string]string{
	"dark": "dark", "d": "dark", "background": "dark",
	"reference": "reference", "ref": "reference", "r": "reference", "white": "reference",
	"sample": "signal", "s": "signal", "raw": "signal", "scope": "signal", "target": "signal",
}

// ingredient says which of them a series would be, or gives "".
func (s *series) ingredient() string {
	if s.role != result || s.unit != (unit{}) && s.unit.quantity != spectral.Counts {
		return ""
	}
	name := s.Name[max(strings.LastIndexByte(s.Name, '('), 0):] // as in "Norm. DN (Ref.)"
	return ingredients[strings.TrimSuffix(key(name), "spectrum")]
}

// markIngredients finds dark, reference and raw readings. Samples may have such names too, so it needs a sign that the file
// is a spectrometer's: all three of them, or a result beside them that is called processed or that has a unit.
func markIngredients(all []series) {
	found := map[string]bool{}
	plainNames := 0
	for i := range all {
		s := &all[i]
		switch {
		case s.role != result:
		case s.ingredient() != "":
			found[s.ingredient()] = true
		case s.unit != (unit{}), strings.HasPrefix(key(s.Name), "processed"), key(s.Name) == "p" && found["dark"] && found["signal"]:
			found["result"] = true
		default:
			plainNames++
		}
	}
	// More than one plain name beside them makes it a list of samples, such as A to Z.
	if plainNames > 1 || !found["result"] && len(found) < 3 {
		return
	}
	for i := range all {
		s := &all[i]
		switch s.ingredient() {
		case "":
			continue
		case "signal":
			s.role = signal
		default:
			s.role = baseline
		}
		s.unit = unit{quantity: spectral.Counts, divisor: 1} // what the notes state is for the result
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
	case quantity == photons, quantity == absorbance, quantity == absorptance, quantity == nonlinear, quantity == spectral.Relative:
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

// replaceEqualNames gives all series their other names, or leaves them to be numbered, if their names do not tell them apart.
func (r *reading) replaceEqualNames(all []series) {
	names := make([]string, len(all))
	for i := range all {
		names[i] = all[i].Name
	}
	if allDiffer(names) {
		return
	}
	r.note("some samples have the same name, so all go by their identifiers or numbers")
	for i := range all {
		all[i].Name = all[i].otherName
	}
}
