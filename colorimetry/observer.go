package colorimetry

import (
	_ "embed"
	"slices"
	"sync"
)

// The range, in nm, over which the observers are defined and tristimulus values are integrated.
const (
	FirstWavelength = 360
	LastWavelength  = 830
)

// luminousEfficacy is Km, in lm/W.
const luminousEfficacy = 683

// Observer is a set of colour-matching functions.
type Observer int

// The CIE standard observers: their 5 nm tables, brought to 1 nm by Sprague interpolation.
const (
	CIE1931 Observer = iota // 2 degrees
	CIE1964                 // 10 degrees
)

var (
	//go:embed tables/cie1931.csv
	cie1931Table string
	//go:embed tables/cie1964.csv
	cie1964Table string

	matchingFunctions = [...]func() [3]Spectrum{
		CIE1931: sync.OnceValue(func() [3]Spectrum { return parseObserver(cie1931Table) }),
		CIE1964: sync.OnceValue(func() [3]Spectrum { return parseObserver(cie1964Table) }),
	}
)

func parseObserver(table string) (functions [3]Spectrum) {
	_, columns := parseTable(table)
	for i, column := range columns {
		fine := sprague(column.Values, 5)
		for k, v := range fine {
			fine[k] = max(v, 0)
		}
		functions[i] = Spectrum{Grid(FirstWavelength, LastWavelength, 1), fine}
	}
	return functions
}

// At returns the colour-matching functions at a wavelength; they are 0 outside the observer's range.
func (o Observer) At(nm float64) XYZ {
	if nm < FirstWavelength || nm > LastWavelength {
		return XYZ{}
	}
	f := matchingFunctions[o]()
	return XYZ{f[0].At(nm), f[1].At(nm), f[2].At(nm)}
}

// Radiance returns 683 ∫ L(λ) x̄(λ) dλ, and likewise for Y and Z. For L in W/(sr m² nm), the 1931 Y is in cd/m².
func (o Observer) Radiance(radiance Spectrum) XYZ {
	flat := Spectrum{[]float64{FirstWavelength}, []float64{luminousEfficacy}}
	return o.integrals(radiance.Wavelengths, flat).Apply(radiance.Values)
}

// Reflectance returns the colour of a reflectance or transmittance under a light, with Y = 100 for a perfect white.
func (o Observer) Reflectance(reflectance, light Spectrum) XYZ {
	return o.Weights(reflectance.Wavelengths, light).Apply(reflectance.Values)
}

// White returns the colour of a light, scaled to Y = 100.
func (o Observer) White(light Spectrum) XYZ {
	return o.Radiance(light).WithY(100)
}

// Weights hold, for each wavelength of a grid, its contribution to XYZ. They serve many spectra on one grid.
type Weights []XYZ

// Weights returns what [Observer.Reflectance] applies to reflectances on the given wavelengths.
func (o Observer) Weights(wavelengths []float64, light Spectrum) Weights {
	weights := o.integrals(wavelengths, light)
	var white float64
	for _, w := range weights {
		white += w[1]
	}
	for i, w := range weights {
		weights[i] = w.Scale(100 / white)
	}
	return weights
}

// Apply returns the weighted sum of a spectrum's values.
func (w Weights) Apply(values []float64) XYZ {
	var x, y, z float64
	for i, v := range values {
		x += v * w[i][0]
		y += v * w[i][1]
		z += v * w[i][2]
	}
	return XYZ{x, y, z}
}

// integrals integrates light x observer x each sample's share in linear interpolation, by trapezoids.
// The nodes are every whole nm and every sample of either spectrum, so that no narrow line is stepped over.
func (o Observer) integrals(wavelengths []float64, light Spectrum) Weights {
	nodes := slices.Concat(Grid(FirstWavelength, LastWavelength, 1), wavelengths, light.Wavelengths)
	nodes = slices.DeleteFunc(nodes, func(nm float64) bool { return nm < FirstWavelength || nm > LastWavelength })
	slices.Sort(nodes)
	nodes = slices.Compact(nodes)

	weights := make(Weights, len(wavelengths))
	for i, nm := range nodes {
		width := (nodes[min(i+1, len(nodes)-1)] - nodes[max(i-1, 0)]) / 2
		seen := o.At(nm).Scale(width * light.At(nm))
		below, above, t := bracket(wavelengths, nm)
		weights[below] = weights[below].Add(seen.Scale(1 - t))
		weights[above] = weights[above].Add(seen.Scale(t))
	}
	return weights
}

// Degrees returns the size of the observer's field: 2 or 10.
func (o Observer) Degrees() int {
	if o == CIE1964 {
		return 10
	}
	return 2
}
