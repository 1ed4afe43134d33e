package specfile

import (
	"cmp"
	"encoding/xml"
	"strings"

	"github.com/tristim/tristim/spectral"
)

// cxfObject is an Object of CxF3 (ISO 17972-1).
type cxfObject struct {
	sample   spectral.Sample
	kind     string // its ObjectType
	emissive bool
	grid     cxfSpecification // what the spectrum's own attributes say
	// spectrumSpec and colourSpec are the Ids of ColorSpecifications.
	spectrumSpec, colourSpec string
}

// cxfSpecification is a ColorSpecification, as text.
type cxfSpecification struct{ start, step, illuminant, observer string }

// parseCxF reads the objects that have a spectrum, XYZ or Lab. Their specifications come after them.
func (r *reading) parseCxF(d xmlDocument) (*spectral.Set, error) {
	var objects []cxfObject
	specifications := map[string]cxfSpecification{}
	start := d.line()
	err := d.walk(func(name string, e xml.StartElement) (bool, error) {
		switch name {
		case "object":
			if len(objects) == MaxSamples {
				return true, errorAt(d.line(), "over the limit of %d samples; split the file", MaxSamples)
			}
			object, err := readCxFObject(d, e)
			if s := object.sample; s.Values != nil || s.XYZ != nil || s.Lab != nil {
				objects = append(objects, object)
			}
			return true, err
		case "colorspecification":
			specification, err := readCxFSpecification(d)
			specifications[attribute(e, "Id")] = specification
			return true, err
		}
		return false, nil
	})
	if err != nil {
		return nil, err
	}
	if len(objects) == 0 {
		return nil, errorAt(start, "the file has no CxF3 objects with spectra, XYZ or Lab; export it as CxF3 with measurements")
	}
	return r.cxfSet(objects, specifications)
}

func readCxFSpecification(d xmlDocument) (s cxfSpecification, err error) {
	err = d.walk(func(name string, e xml.StartElement) (bool, error) {
		switch name {
		case "illuminant":
			return d.text(e, &s.illuminant)
		case "observer":
			return d.text(e, &s.observer)
		case "wavelengthrange":
			s.start, s.step = attribute(e, "StartWL"), attribute(e, "Increment")
		}
		return false, nil
	})
	return s, err
}

func readCxFObject(d xmlDocument, start xml.StartElement) (cxfObject, error) {
	o := cxfObject{kind: attribute(start, "ObjectType")}
	o.sample.Name, o.sample.Line = cmp.Or(attribute(start, "Name"), attribute(start, "Id")), d.line()
	err := d.walk(func(name string, e xml.StartElement) (bool, error) {
		switch name {
		case "reflectancespectrum", "transmittancespectrum", "emissivespectrum":
			o.emissive = name == "emissivespectrum"
			return true, o.readSpectrum(d, e)
		case "colorcielab":
			return true, readCxFColour(d, e, "lab", &o.sample.Lab, &o.colourSpec)
		case "colorciexyz":
			return true, readCxFColour(d, e, "xyz", &o.sample.XYZ, &o.colourSpec)
		}
		return false, nil
	})
	return o, err
}

func (o *cxfObject) readSpectrum(d xmlDocument, e xml.StartElement) error {
	line := d.line()
	if o.sample.Values != nil {
		return errorAt(line, "%.60q has a second spectrum; export one measurement condition", o.sample.Name)
	}
	o.spectrumSpec = attribute(e, "ColorSpecification")
	o.grid = cxfSpecification{start: attribute(e, "StartWL"), step: attribute(e, "Increment")}
	var text string
	if _, err := d.text(e, &text); err != nil {
		return err
	}
	for cell := range strings.FieldsSeq(text) {
		value, err := namedNumber(cell, "a value of the spectrum", line)
		if err != nil {
			return err
		}
		if len(o.sample.Values) == MaxWavelengths {
			return errorAt(line, "over the limit of %d wavelengths; resample the spectra", MaxWavelengths)
		}
		o.sample.Values = append(o.sample.Values, value)
	}
	if len(o.sample.Values) < 2 {
		return errorAt(line, "a spectrum needs at least two wavelengths; export it again")
	}
	return nil
}

// readCxFColour reads three elements, each named by one of the letters, and records their specification.
func readCxFColour[C ~[3]float64](d xmlDocument, e xml.StartElement, letters string, colour **C, specification *string) error {
	line, id := d.line(), attribute(e, "ColorSpecification")
	if *colour != nil || *specification != "" && *specification != id {
		return errorAt(line, "the object has colours for several conditions; export one illuminant and observer")
	}
	var texts [3]string
	err := d.walk(func(name string, e xml.StartElement) (bool, error) {
		if i := strings.Index(letters, name); i >= 0 && len(name) == 1 {
			return d.text(e, &texts[i])
		}
		return false, nil
	})
	var values C
	for i := 0; i < len(texts) && err == nil; i++ {
		values[i], err = namedNumber(texts[i], strings.ToUpper(letters[i:i+1]), line)
	}
	*colour, *specification = &values, id
	return err
}
