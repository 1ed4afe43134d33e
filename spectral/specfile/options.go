package specfile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tristim/tristim/spectral"
)

// Options settle what a file leaves open. The zero value leaves everything to the file.
type Options struct {
	// Sheet is the name of a workbook's sheet, or its number from 1.
	Sheet string `json:"sheet,omitempty"`
	// Columns are the samples to read, each by its name, its heading or its number from 1.
	// In a table, the wavelengths' column may come first.
	Columns []string `json:"columns,omitempty"`
	// Quantity is what the values are: reflectance, transmittance, absorbance, radiance, irradiance, flux, photons, relative or counts.
	// It picks the columns that state it, and holds for those that state none. Absorbance is converted to transmittance.
	Quantity string `json:"quantity,omitempty"`
	// Unit is that of the values, such as "%", "fraction" or "mW/(sr m2 nm)", and overrules the file.
	// The wavelengths' unit may stand alone, or before it with a comma: "µm, %".
	Unit string `json:"unit,omitempty"`
}

// What refusals tell the user to do.
const (
	nameSheet    = "name the sheet (--sheet, or sheet: in shoot.yaml)"
	nameColumns  = "name the columns to read (--columns, or columns: in shoot.yaml)"
	nameQuantity = "name the quantity (--quantity, or quantity: in shoot.yaml)"
	nameUnit     = "name the unit (--unit, or unit: in shoot.yaml)"
)

var quantityNames = map[string]spectral.Quantity{
	"reflectance": spectral.Reflectance, "transmittance": spectral.Reflectance, "absorbance": absorbance,
	"radiance": spectral.Radiance, "irradiance": spectral.Irradiance, "flux": spectral.Flux,
	"photons": photons, "relative": spectral.Relative, "counts": spectral.Counts,
}

// Check refuses a quantity or unit that is unknown, and a unit that is not the quantity's.
func (o Options) Check() error {
	_, err := o.newReading()
	return err
}

// reading is the state of reading one file.
type reading struct {
	Options
	quantity  spectral.Quantity // the user's, or Unknown
	unit      unit              // the user's, or the zero value
	nmPerUnit float64           // the user's, or 0
	notes     []string
}

func (o Options) newReading() (*reading, error) {
	r := &reading{Options: o, quantity: quantityNames[strings.ToLower(o.Quantity)]}
	if o.Quantity != "" && r.quantity == spectral.Unknown {
		return nil, fmt.Errorf("%q is not a quantity; give one of %s", o.Quantity, strings.Join(slices.Sorted(maps.Keys(quantityNames)), ", "))
	}
	ofWavelengths, ofValues, _ := strings.Cut(o.Unit, ",")
	r.nmPerUnit = nanometresIn(strings.TrimSpace(ofWavelengths))
	if r.nmPerUnit == 0 {
		ofValues = o.Unit
	}
	if strings.TrimSpace(ofValues) == "" {
		return r, nil
	}
	r.unit = parseUnit("(" + strings.TrimSpace(ofValues) + ")")
	r.unit.quantity = cmp.Or(r.unit.quantity, r.quantity)
	switch {
	case r.unit.divisor == 0:
		return nil, fmt.Errorf("%q is not a known unit; give one such as %%, fraction, mW/(sr m2 nm), uW/cm2/nm or, for the wavelengths, um", o.Unit)
	case r.quantity != spectral.Unknown && r.quantity != r.unit.quantity:
		return nil, fmt.Errorf("%q is a unit of %s, not of %s", o.Unit, r.unit.quantity, o.Quantity)
	}
	return r, nil
}

// note records, once, what was concluded or left out.
func (r *reading) note(format string, args ...any) {
	const maxNotes = 40
	if len(r.notes) > maxNotes {
		return
	}
	text := fmt.Sprintf(format, args...)
	if len(r.notes) == maxNotes {
		text = "further notes are left out"
	}
	if !slices.Contains(r.notes, text) {
		r.notes = append(r.notes, text)
	}
}
