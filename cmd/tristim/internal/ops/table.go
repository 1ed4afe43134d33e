package ops

import (
	"errors"

	"github.com/tristim/tristim/calibrate"
)

// ResponseTable stands in for a chart shoot: a table of patches' responses, their reference file, and the light's name.
type ResponseTable struct {
	Responses, Reference, Illuminant string
	// Tables say how to read the reference.
	Tables Tables
}

// Given reports whether the table takes the place of a shoot.
func (t ResponseTable) Given() bool { return t.Responses != "" }

// Check refuses anything but either a shoot, or a table with its reference.
func (t ResponseTable) Check(shoot string) error {
	switch {
	case t.Given() == (shoot != ""):
		return Invalid(errors.New("give either a shoot, or --responses and --reference"))
	case t.Given() && t.Reference == "":
		return Invalid(errors.New("--responses needs --reference, with the same patches' spectra or colours"))
	case !t.Given() && (t.Reference != "" || t.Illuminant != ""):
		return Invalid(errors.New("--reference and --illuminant go with --responses: a shoot names its own in shoot.yaml"))
	case !t.Given() && t.Tables.given():
		return Invalid(errors.New("--sheet, --columns, --quantity and --unit go with --responses: a shoot gives them in shoot.yaml"))
	}
	return nil
}

// Measure reads the table and its reference.
func (t ResponseTable) Measure() (*calibrate.Measurement, error) {
	return calibrate.MeasureTable(t.Responses, t.Reference, t.Tables.optionsFor(t.Reference), t.Illuminant)
}
