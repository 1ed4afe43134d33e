package gamut

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
)

const defaultIlluminant = "D50"

// Options say how a [Survey] takes colours. The zero value gives the defaults of tristim gamut.
type Options struct {
	// Illuminant names the light to adapt images to, and to light spectra with. The default is D50 or,
	// for images that are not adapted, the first one's own light.
	Illuminant string
	// Light, if it has values, is the spectrum of that light, of which Illuminant is then only the name.
	Light colorimetry.Spectrum
	// Adaptation is von Kries by default.
	Adaptation colorimetry.Adaptation
	// Observer is the one that spectra are seen by, and that images must be for.
	Observer colorimetry.Observer
	// MinCount is that of the [Gamut].
	MinCount int
	// Tolerance is how far past the optimal solid a colour must be to count as beyond it; nil is [DefaultTolerance].
	Tolerance *float64

	// Edges is [AutoEdges] by default, or [PaperEdges] if EdgeSlope or Dilation is set.
	Edges Edges
	// EdgeSlope, Dilation and Exclude are those of [ImageOptions]; a nil Dilation is [DefaultDilation].
	EdgeSlope float64
	Dilation  *int
	Exclude   []raster.Region
}

// Check refuses options that are out of range.
func (o Options) Check() error {
	edges, err := ParseEdges(string(o.edges()))
	if err != nil {
		return err
	}
	if edges != PaperEdges && o.setsPaperEdges() {
		return fmt.Errorf("an edge slope and a dilation belong to the paper's way of treating edges, not to %q", edges)
	}
	return o.forImages().Check()
}

func (o Options) setsPaperEdges() bool { return o.EdgeSlope != 0 || o.Dilation != nil }

func (o Options) edges() Edges {
	switch {
	case o.Edges != "":
		return Edges(strings.ToLower(string(o.Edges)))
	case o.setsPaperEdges():
		return PaperEdges
	}
	return AutoEdges
}

// forImages fills in the defaults, but for what depends on the light or the image.
func (o Options) forImages() ImageOptions {
	options := ImageOptions{
		Adaptation: o.Adaptation,
		Tolerance:  DefaultTolerance,
		EdgeSlope:  cmp.Or(o.EdgeSlope, DefaultEdgeSlope),
		Dilation:   DefaultDilation,
		MinCount:   o.MinCount,
		Exclude:    o.Exclude,
	}
	if o.Tolerance != nil {
		options.Tolerance = *o.Tolerance
	}
	if o.Dilation != nil {
		options.Dilation = *o.Dilation
	}
	return options
}

// conditions leaves the light empty if it is to come from the first image. The options have been checked.
func (o Options) conditions() (Conditions, error) {
	c := Conditions{
		Illuminant: o.Illuminant,
		Light:      o.Light,
		Adaptation: canonical(o.Adaptation),
		MinCount:   max(o.MinCount, 1),
		Tolerance:  o.forImages().Tolerance,
	}
	if o.Observer == colorimetry.CIE1964 {
		c.Observer = 10
	}
	if len(c.Light.Values) > 0 && !isUsableLight(c.Light) {
		return c, errors.New("the light needs a value for each of its rising wavelengths, and some power in the visible")
	}
	if len(c.Light.Values) > 0 || c.Illuminant == "" && c.Adaptation == colorimetry.NoAdaptation {
		return c, nil
	}
	c.Illuminant = strings.ToUpper(cmp.Or(c.Illuminant, defaultIlluminant))
	var err error
	c.Light, err = colorimetry.Illuminant(c.Illuminant)
	return c, err
}

// canonical spells an adaptation as its constant does. The zero value is von Kries.
func canonical(adaptation colorimetry.Adaptation) colorimetry.Adaptation {
	return cmp.Or(colorimetry.Adaptation(strings.ToLower(string(adaptation))), colorimetry.VonKries)
}

func defaultLight() colorimetry.Spectrum {
	light, _ := colorimetry.Illuminant(defaultIlluminant) // a known name
	return light
}

// Conditions are what gamuts must share to be merged.
type Conditions struct {
	// Illuminant names the light under which CIELAB and the optimal solid are taken, and Light is its spectrum.
	Illuminant string                 `json:"illuminant"`
	Light      colorimetry.Spectrum   `json:"light"`
	Adaptation colorimetry.Adaptation `json:"adaptation"`
	MinCount   int                    `json:"min_count"`
	Tolerance  float64                `json:"tolerance"`
	// Observer is 10 for the CIE 1964 observer, and 0 for that of 1931.
	Observer int `json:"observer,omitempty"`
}

// StandardObserver returns the observer that the colours are for.
func (c Conditions) StandardObserver() colorimetry.Observer {
	if c.Observer == 10 {
		return colorimetry.CIE1964
	}
	return colorimetry.CIE1931
}

// Solid returns the optimal solid under the light, for the observer.
func (c Conditions) Solid() *Solid { return newSolid(c.Light, c.StandardObserver()) }

// Comparable returns the references that a gamut can be compared with. All but the optimal colours are defined for the 2° observer alone.
func (c Conditions) Comparable() []Reference {
	if c.Observer == 10 {
		return References()[:1]
	}
	return References()
}

// checkObserver refuses colours that are for another observer, given in degrees.
func (c Conditions) checkObserver(degrees int) error {
	if own := c.StandardObserver().Degrees(); degrees != own {
		return fmt.Errorf("its colours are for the %d° observer, but this gamut is for the %d° one: give --observer %[1]d", degrees, own)
	}
	return nil
}

func (c Conditions) matches(other Conditions) bool {
	return slices.Equal(c.Light.Values, other.Light.Values) &&
		c.Adaptation == other.Adaptation && c.MinCount == other.MinCount && c.Tolerance == other.Tolerance && c.Observer == other.Observer
}

func (c Conditions) describe() string {
	return fmt.Sprintf("%s, adaptation %s, minimum count %d, tolerance %g, the %d° observer",
		c.Illuminant, c.Adaptation, c.MinCount, c.Tolerance, c.StandardObserver().Degrees())
}

func isUsableLight(light colorimetry.Spectrum) bool {
	return len(light.Values) > 0 && len(light.Values) == len(light.Wavelengths) &&
		slices.IsSorted(light.Wavelengths) && colorimetry.CIE1931.Radiance(light).IsWhite()
}
