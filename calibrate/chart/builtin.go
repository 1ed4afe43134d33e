package chart

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/spectral"
)

const (
	colorChecker24 = "colorchecker24"
	colorCheckerSG = "colorchecker-sg"
)

// builtIn is a chart whose colours are known.
type builtIn struct {
	layout    Layout
	reference func() *spectral.Set
	// looks gives reflectances close enough to recognise the chart by.
	looks func() *spectral.Set
}

var builtIns = []builtIn{
	classicChart(colorChecker24, classicSpectra),
	classicChart("colorchecker24-pre2014", classicSpectra),
	classicChart("colorchecker24-post2014", labSet(colorimetry.ColorCheckerPost2014)),
	classicChart("colorchecker-passport", labSet(colorimetry.ColorCheckerPost2014)),
	sgChart(colorCheckerSG, labSet(colorimetry.ColorCheckerSGPost2014)),
	sgChart("colorchecker-sg-pre2014", labSet(colorimetry.ColorCheckerSGPre2014)),
	sgChart("colorchecker-sg-post2014", labSet(colorimetry.ColorCheckerSGPost2014)),
}

func classicChart(name string, reference func() *spectral.Set) builtIn {
	return builtIn{layout: Layout{Name: name, Rows: 4, Columns: 6}, reference: reference, looks: classicSpectra}
}

func sgChart(name string, reference func() *spectral.Set) builtIn {
	return builtIn{
		layout:    Layout{Name: name, Rows: 10, Columns: 14},
		reference: reference,
		looks:     func() *spectral.Set { return withEstimatedSpectra(reference()) },
	}
}

func builtInNamed(name string) (builtIn, bool) {
	i := slices.IndexFunc(builtIns, func(b builtIn) bool { return b.layout.Name == name })
	if i < 0 {
		return builtIn{}, false
	}
	return builtIns[i], true
}

// LayoutNames lists the layouts that have a built-in reference and can be found automatically.
func LayoutNames() []string {
	var names []string
	for _, b := range builtIns {
		names = append(names, b.layout.Name)
	}
	return names
}

func classicSpectra() *spectral.Set {
	names, reflectances := colorimetry.ColorChecker()
	set := &spectral.Set{Quantity: spectral.Reflectance}
	for i, name := range names {
		set.Samples = append(set.Samples, spectral.Sample{Name: name, Spectrum: reflectances[i]})
	}
	return set
}

func labSet(table func() ([]string, []colorimetry.Lab)) func() *spectral.Set {
	return func() *spectral.Set {
		names, colours := table()
		set := &spectral.Set{Quantity: spectral.Lab, Illuminant: "D50", Observer: 2}
		for i, name := range names {
			set.Samples = append(set.Samples, spectral.Sample{Name: name, Lab: &colours[i]})
		}
		return set
	}
}

// withEstimatedSpectra gives each Lab sample a plausible reflectance, by the least-squares map from
// the Classic's colours to its spectra. They serve to recognise a chart, never to calibrate.
func withEstimatedSpectra(set *spectral.Set) *spectral.Set {
	const darkest = 0.005
	_, spectra := colorimetry.ColorChecker()
	_, colours := colorimetry.ColorCheckerPost2014()
	wavelengths := spectra[0].Wavelengths
	from := mat.NewDense(len(spectra), 3, nil)
	to := mat.NewDense(len(spectra), len(wavelengths), nil)
	for i, spectrum := range spectra {
		xyz := colours[i].XYZ(colorimetry.D50())
		from.SetRow(i, xyz[:])
		to.SetRow(i, spectrum.Values)
	}
	var basis mat.Dense
	if err := basis.Solve(from, to); err != nil {
		panic("chart: the Classic's colours do not span XYZ: " + err.Error())
	}
	for i, sample := range set.Samples {
		xyz := sample.Lab.XYZ(colorimetry.D50())
		values := make([]float64, len(wavelengths))
		for j := range values {
			values[j] = max(darkest, mat.Dot(mat.NewVecDense(3, xyz[:]), basis.ColView(j)))
		}
		set.Samples[i].Spectrum = colorimetry.Spectrum{Wavelengths: wavelengths, Values: values}
	}
	return set
}
