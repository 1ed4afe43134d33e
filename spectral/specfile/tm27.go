package specfile

import (
	"cmp"
	"encoding/xml"
	"strings"

	"github.com/tristim/tristim/spectral"
)

// tm27Units has the spectral quantities of IES TM-27-14 that a set can name. The standard fixes their units.
var tm27Units = map[string]unit{
	"radiance":      {quantity: spectral.Radiance, divisor: 1},
	"irradiance":    {quantity: spectral.Irradiance, divisor: 1},
	"reflectance":   {quantity: spectral.Reflectance},
	"transmittance": {quantity: spectral.Reflectance},
	"r-factor":      {quantity: spectral.Reflectance},
	"t-factor":      {quantity: spectral.Reflectance},
	"flux":          {quantity: spectral.Flux, divisor: 1},
	"power":         {quantity: spectral.Flux, divisor: 1},
	"intensity":     {quantity: spectral.Flux, divisor: 1},
	"exitance":      {quantity: spectral.Irradiance, divisor: 1},
	"relative":      {quantity: spectral.Relative, divisor: 1},
	"absorptance":   {quantity: absorptance},
}

// parseTM27 reads the one spectrum of an IES TM-27-14 document (.spdx).
func (r *reading) parseTM27(d xmlDocument) (*spectral.Set, error) {
	var description, quantity string
	var points pointList
	start := d.line()
	err := d.walk(func(name string, e xml.StartElement) (bool, error) {
		switch name {
		case "description":
			return d.text(e, &description)
		case "spectralquantity":
			return d.text(e, &quantity)
		case "spectraldistribution":
			if len(points.lines) > 0 {
				return false, errorAt(d.line(), "a second spectrum starts here; keep one in a file")
			}
		case "spectraldata":
			var value string
			line := d.line()
			if _, err := d.text(e, &value); err != nil {
				return true, err
			}
			return true, points.addText(attribute(e, "wavelength"), value, line)
		}
		return false, nil
	})
	if err != nil {
		return nil, err
	}
	wavelengths, err := points.axis(start)
	if err != nil {
		return nil, err
	}
	declared, known := tm27Units[strings.ToLower(quantity)]
	if !known {
		r.note("the spectral quantity is %.60q", cmp.Or(quantity, "not given"))
	}
	s := series{unit: declared}
	s.Name = strings.Join(strings.Fields(description), " ")
	s.Values, s.Line = points.values, points.lines[0]
	return r.assemble([]series{s}, wavelengths, start)
}
