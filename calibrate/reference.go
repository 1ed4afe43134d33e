package calibrate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/spectral"
)

// reference is a chart's reference file, with a sample for each patch in the patches' order.
type reference struct {
	name    string
	samples []spectral.Sample
	// extra names the file's samples that are no patches.
	extra []string
	// quantity is Unknown for spectra of which neither the file nor the manifest says what they are.
	quantity spectral.Quantity
	// declaredBy is who named the quantity.
	declaredBy string
	// scaled is set if the file's own units fixed the scale of its spectra.
	scaled bool
	// illuminant is the one under which XYZ or Lab values were computed, if that is known.
	illuminant string
	// shootIlluminant is the manifest's.
	shootIlluminant string
}

func readReference(shoot *capture.Shoot, entry capture.Chart, layout chart.Layout) (*reference, error) {
	ref := &reference{name: "built-in", declaredBy: "the file", shootIlluminant: shoot.Illuminant}
	set, builtIn := layout.Reference()
	switch {
	case entry.Reference != "":
		var err error
		set, err = readReferenceFile(shoot, &entry)
		if err != nil {
			return nil, err
		}
		ref.name = entry.Reference
	case !builtIn:
		return nil, errors.New("this layout has no built-in reference: name a file with the chart's reference key")
	}
	var err error
	patches, extra := splitExtraSamples(set.Samples, layout)
	ref.extra = extra
	ref.samples, err = matchPatches(patches, layout)
	if err == nil {
		err = ref.adopt(set, entry.Illuminant, entry.Quantity)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", ref.name, err)
	}
	return ref, nil
}

// adopt takes what a file says of its samples, unless the manifest gives an illuminant or a quantity.
func (r *reference) adopt(set *spectral.Set, illuminant string, quantity spectral.Quantity) error {
	r.quantity, r.scaled = set.Quantity, set.Quantity != spectral.Unknown
	r.illuminant = cmp.Or(illuminant, set.Illuminant)
	if err := r.declare(quantity); err != nil {
		return err
	}
	if set.Observer == 10 && (r.quantity == spectral.XYZ || r.quantity == spectral.Lab) {
		return errors.New("its values are for the 10° observer, but calibration is for the 2° one: give spectra")
	}
	return nil
}

// readReferenceFile keeps the manifest's radiance or reflectance from the reader if it can do without, so that the
// scale of numbers without a unit is found from the plate. Otherwise the reader applies the quantity, and the entry's is cleared.
func readReferenceFile(shoot *capture.Shoot, entry *capture.Chart) (*spectral.Set, error) {
	path := shoot.Path(entry.Reference)
	options := entry.ReferenceOptions()
	if options.Unit == "" && (entry.Quantity == spectral.Radiance || entry.Quantity == spectral.Reflectance) {
		unsaid := options
		unsaid.Quantity = ""
		if set, err := unsaid.Read(path); err == nil {
			return set, nil
		}
	}
	if options.Quantity != "" {
		entry.Quantity = spectral.Unknown
	}
	return options.Read(path)
}

// declare applies the manifest's quantity, if any, and checks that every sample has what is needed.
func (r *reference) declare(quantity spectral.Quantity) error {
	if quantity != spectral.Unknown && quantity != r.quantity {
		isSpectral := func(q spectral.Quantity) bool { return q == spectral.Radiance || q == spectral.Reflectance }
		if isSpectral(quantity) && isSpectral(r.quantity) {
			return fmt.Errorf("the file says that it holds %s, but %s says %s", r.quantity, capture.ManifestName, quantity)
		}
		r.quantity, r.declaredBy = quantity, capture.ManifestName
	}
	for _, s := range r.samples {
		switch r.quantity {
		case spectral.Irradiance, spectral.Flux, spectral.Relative:
			return fmt.Errorf("it holds %s, but a reference needs radiance, reflectance, XYZ or Lab", r.quantity)
		case spectral.XYZ:
			if s.XYZ == nil {
				return fmt.Errorf("sample %q has no XYZ", s.Name)
			}
		case spectral.Lab:
			if s.Lab == nil {
				return fmt.Errorf("sample %q has no Lab", s.Name)
			}
		default:
			if len(s.Values) == 0 {
				return fmt.Errorf("sample %q has no spectrum", s.Name)
			}
			if err := s.CheckColorimetric(); err != nil {
				return err
			}
		}
	}
	return nil
}

// patchName prefers the reference's name for a patch to the layout's, unless it is only a number.
func (r *reference) patchName(layout chart.Layout, i int) string {
	if _, err := strconv.Atoi(r.samples[i].Name); err != nil && r.samples[i].Name != "" {
		return r.samples[i].Name
	}
	return layout.PatchName(i)
}

// interpretation is one way to understand a reference's numbers.
type interpretation struct {
	quantity string
	// colours are on the scale of the shoot's light.
	colours []colorimetry.XYZ
	// assumption is what had to be assumed, for a warning.
	assumption string
	// spectra is what the samples' spectra are, once multiplied by scale; Unknown if the colours are not from spectra.
	spectra spectral.Quantity
	scale   float64
}

func (r *reference) readAs(quantity, assumption string, colour func(spectral.Sample) colorimetry.XYZ) interpretation {
	read := interpretation{quantity: quantity, assumption: assumption}
	for _, s := range r.samples {
		read.colours = append(read.colours, colour(s))
	}
	return read
}

// interpretations lists what the numbers could be, given what is declared.
func (r *reference) interpretations(light Light) ([]interpretation, error) {
	switch r.quantity {
	case spectral.XYZ, spectral.Lab:
		return r.colorimetricInterpretations(light)
	case spectral.Radiance:
		if !light.Absolute {
			return nil, errors.New("radiances need a measured white plate to compare with: " +
				"give white_plate a spectrum or xyz, or import with --plate-spectrum")
		}
		return []interpretation{r.asRadiance()}, nil
	}
	interpretations, err := r.asReflectance(light)
	if r.quantity == spectral.Unknown && light.Absolute {
		return slices.Insert(interpretations, 0, r.asRadiance()), nil
	}
	return interpretations, err
}

func (r *reference) asRadiance() interpretation { return r.asScaledRadiance("radiance", 1) }

func (r *reference) asMilliwatts() interpretation { return r.asScaledRadiance("radiance in mW", 1e-3) }

func (r *reference) asScaledRadiance(name string, scale float64) interpretation {
	read := r.readAs(name, "", func(s spectral.Sample) colorimetry.XYZ { return colorimetry.CIE1931.Radiance(s.Spectrum).Scale(scale) })
	read.spectra, read.scale = spectral.Radiance, scale
	return read
}

func (r *reference) asReflectance(light Light) ([]interpretation, error) {
	power, standIn, err := light.power(r.shootIlluminant)
	if err != nil {
		return nil, err
	}
	assumption := ""
	if standIn != "" {
		assumption = "the plate has no spectrum, so the reflectances are lit by " + standIn + " and adapted to the plate's XYZ"
	}
	adapt := colorimetry.Bradford.Matrix(colorimetry.CIE1931.White(power), light.White)
	withWhiteAt := func(name string, white float64) interpretation {
		read := r.readAs(name, assumption, func(s spectral.Sample) colorimetry.XYZ {
			return adapt.Apply(colorimetry.CIE1931.Reflectance(s.Spectrum, power)).Scale(1 / white)
		})
		read.spectra, read.scale = spectral.Reflectance, 1/white
		return read
	}
	if r.scaled {
		return []interpretation{withWhiteAt("reflectance", 1)}, nil
	}
	return []interpretation{withWhiteAt("reflectance", 1), withWhiteAt("reflectance in percent", 100)}, nil
}

func (r *reference) colorimetricInterpretations(light Light) ([]interpretation, error) {
	white := light.White.WithY(100)
	assumption := "it names no illuminant, so its values are taken to be under the shoot's light; " +
		"if they are not, give the chart an illuminant: key"
	if r.illuminant != "" {
		own, err := namedLight(r.illuminant)
		if err != nil {
			return nil, err
		}
		white, assumption = own.White, ""
		if !own.sameColour(light) {
			assumption = "its values are for " + r.illuminant + " and are adapted to the shoot's light by Bradford; spectra would be exact"
		}
	}
	adapt := colorimetry.Bradford.Matrix(white, light.White)
	if r.quantity == spectral.Lab {
		fromLab := func(s spectral.Sample) colorimetry.XYZ { return adapt.Apply(s.Lab.XYZ(white)) }
		return []interpretation{r.readAs("Lab", assumption, fromLab)}, nil
	}
	interpretations := []interpretation{
		r.readAs("XYZ with white at 100", assumption, func(s spectral.Sample) colorimetry.XYZ { return adapt.Apply(*s.XYZ) }),
		r.readAs("XYZ with white at 1", assumption, func(s spectral.Sample) colorimetry.XYZ { return adapt.Apply(s.XYZ.Scale(100)) }),
	}
	if light.Absolute && r.illuminant == "" {
		absolute := r.readAs("XYZ in cd/m²", "", func(s spectral.Sample) colorimetry.XYZ { return *s.XYZ })
		interpretations = slices.Insert(interpretations, 0, absolute)
	}
	return interpretations, nil
}
