package calibrate

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/internal/textfile"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
	"github.com/tristim/tristim/warn"
)

// tableLayout stands in for the layout of a chart whose responses come from a table.
const tableLayout = "table"

// MeasureTable is [Measure] for responses that are already in a table, with a row for each patch and a column for each
// filter. The reference file holds those patches' reflectances, XYZ or Lab, and is read with the options.
// An empty illuminant is D65.
func MeasureTable(responsesFile, referenceFile string, options specfile.Options, illuminant string) (*Measurement, error) {
	table, err := textfile.ReadTable(responsesFile)
	if err != nil {
		return nil, err
	}
	m := &Measurement{Shoot: filepath.Base(responsesFile)}
	if m.Filters, err = filtersOf(table); err != nil {
		return nil, fmt.Errorf("%s: %w", responsesFile, err)
	}
	if m.Light, err = namedLight(cmp.Or(illuminant, "D65")); err != nil {
		return nil, err
	}
	if illuminant == "" {
		m.warn(warn.Caution("light-assumed", "no illuminant is named, so the colours are those under D65"))
	}
	set, err := options.Read(referenceFile)
	if err != nil {
		return nil, err
	}
	if err := m.addTable(table, filepath.Base(referenceFile), set); err != nil {
		return nil, fmt.Errorf("%s: %w", referenceFile, err)
	}
	return m, nil
}

func filtersOf(table *textfile.Table) ([]string, error) {
	count := len(table.Rows[0])
	if count < 3 || count > raster.MaxChannels {
		return nil, fmt.Errorf("it has %d columns of responses, but needs one for each of 3 to %d filters", count, raster.MaxChannels)
	}
	for column := range count {
		if countsUp(table.Rows, column) {
			return nil, fmt.Errorf("column %d of its numbers counts the rows: head it patch, in the one row of headings, or leave it out", column+1)
		}
	}
	filters := table.Columns
	for i := len(filters); i < count; i++ {
		filters = append(filters, strconv.Itoa(i+1))
	}
	for i, name := range filters {
		if name == "" || slices.ContainsFunc(filters[:i], func(other string) bool { return strings.EqualFold(other, name) }) {
			return nil, fmt.Errorf("filter %d is called %q: give each a name of its own", i+1, name)
		}
	}
	return filters, nil
}

func countsUp(rows [][]float64, column int) bool {
	for i, row := range rows {
		if row[column] != rows[0][column]+float64(i) {
			return false
		}
	}
	return len(rows) > 2
}

func (m *Measurement) addTable(table *textfile.Table, name string, set *spectral.Set) error {
	if set.Quantity == spectral.Radiance {
		return errors.New("it holds radiance, which needs a shoot's white plate: give reflectances, XYZ or Lab")
	}
	samples, err := m.matchRows(table, set.Samples)
	if err != nil {
		return err
	}
	ref := &reference{name: name, declaredBy: "the file"}
	ref.samples = samples
	if err := ref.adopt(set, "", spectral.Unknown); err != nil {
		return err
	}
	patches := make([]Patch, len(samples))
	for i, sample := range samples {
		patches[i] = Patch{Chart: 1, Number: i + 1, Name: sample.Name, Response: table.Rows[i]}
	}
	read, err := ref.interpret(m, patches)
	if err != nil {
		return err
	}
	m.addPatches(patches, ref, read)
	m.Charts = []Chart{{Layout: tableLayout, Reference: name, Quantity: read.quantity}}
	return nil
}

// matchRows returns each row's sample: by name if all the rows' names are found, and by order if none is.
func (m *Measurement) matchRows(table *textfile.Table, samples []spectral.Sample) ([]spectral.Sample, error) {
	key := func(name string) string { return strings.ToLower(strings.TrimSpace(name)) }
	byName := map[string][]spectral.Sample{}
	for _, sample := range samples {
		byName[key(sample.Name)] = append(byName[key(sample.Name)], sample)
	}
	var matched []spectral.Sample
	var missing []string
	for _, name := range table.Names {
		if found := byName[key(name)]; len(found) == 1 {
			matched = append(matched, found[0])
		} else {
			missing = append(missing, name)
		}
	}
	switch {
	case len(matched) == len(table.Rows):
		return matched, nil
	case len(matched) > 0:
		return nil, fmt.Errorf("it has no one sample called %q, as a row of the responses is: name the patches alike in both files", missing[0])
	case len(samples) != len(table.Rows):
		return nil, fmt.Errorf("it has %d samples, but there are %d rows of responses, and their names do not match", len(samples), len(table.Rows))
	case table.Names != nil:
		m.warn(warn.Caution("rows-by-order", "no row of the responses has the name of a sample of the reference, so they are paired in order"))
	}
	return samples, nil
}

// isTable reports whether the responses come from a table, which has no plate and no places.
func (m *Measurement) isTable() bool { return len(m.Charts) == 1 && m.Charts[0].Layout == tableLayout }

// balanceOnTable takes a table's responses to be in the unit of the calibration's.
func (c *Calibration) balanceOnTable(order []int, light Light) *Balance {
	b := &Balance{Order: order, Light: light, Gains: slices.Repeat([]float64{light.White[1] / c.Light.White[1]}, len(order))}
	b.warn(slices.Concat(c.inheritedWarnings(), c.compareLight(light))...)
	b.SurfaceGains = c.surfaceGains(nil, b)
	return b
}
