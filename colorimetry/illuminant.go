package colorimetry

import (
	_ "embed"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
)

var (
	//go:embed tables/illuminants.csv
	illuminantsTable string
	//go:embed tables/d65.csv
	d65Table string
	//go:embed tables/daylight.csv
	daylightTable string

	tabulatedIlluminants = sync.OnceValue(func() map[string]Spectrum {
		byName := map[string]Spectrum{}
		for _, table := range []string{illuminantsTable, d65Table} {
			names, columns := parseTable(table)
			for i, name := range names {
				byName[name] = columns[i]
			}
		}
		return byName
	})
	daylightComponents = sync.OnceValue(func() []Spectrum {
		_, columns := parseTable(daylightTable)
		return columns
	})
)

// The second radiation constant in nm K: today's, and those with which illuminants A and D were defined.
const (
	c2         = 1.4388e7
	c2A        = 1.435e7
	c2Daylight = 1.4380e7
)

// Illuminant returns the relative spectral power of a CIE illuminant, named in any letter case:
// A, C, E, F1 to F12 (or FL1 to FL12), or daylight from D40 to D250, such as D50 and D65.
func Illuminant(name string) (Spectrum, error) {
	key := strings.Replace(strings.ToUpper(strings.TrimSpace(name)), "FL", "F", 1)
	if s, ok := tabulatedIlluminants()[key]; ok {
		return s.clone(), nil
	}
	switch key {
	case "A":
		return Blackbody(2848 * c2 / c2A), nil
	case "E":
		return Tabulate(Grid(FirstWavelength, LastWavelength, 5), func(float64) float64 { return 100 }), nil
	}
	if digits, ok := strings.CutPrefix(key, "D"); ok {
		if hundreds, err := strconv.Atoi(digits); err == nil && hundreds >= 40 && hundreds <= 250 {
			return daylight(float64(hundreds) * 100 * c2 / c2Daylight), nil
		}
	}
	return Spectrum{}, fmt.Errorf("unknown illuminant %q: use A, C, E, F1 to F12, or daylight such as D50 or D65", name)
}

// D50 returns the white of illuminant D50 for the 1931 observer, with Y = 100.
func D50() XYZ { return whiteD50() }

// D65 returns the white of illuminant D65 for the 1931 observer, with Y = 100.
func D65() XYZ { return whiteD65() }

var (
	whiteD50 = sync.OnceValue(func() XYZ { return CIE1931.White(daylight(5000 * c2 / c2Daylight)) })
	whiteD65 = sync.OnceValue(func() XYZ { return CIE1931.White(tabulatedIlluminants()["D65"]) })
)

// Daylight returns CIE daylight of a correlated colour temperature from 4000 to 25000 K, with 100 at 560 nm.
func Daylight(kelvin float64) (Spectrum, error) {
	if kelvin >= 4000 && kelvin <= 25000 {
		return daylight(kelvin), nil
	}
	return Spectrum{}, fmt.Errorf("CIE daylight is defined from 4000 to 25000 K, not at %g K", kelvin)
}

func daylight(kelvin float64) Spectrum {
	t := 1000 / kelvin
	x := 0.244063 + t*(0.09911+t*(2.9678-4.6070*t))
	if kelvin > 7000 {
		x = 0.237040 + t*(0.24748+t*(1.9018-2.0064*t))
	}
	y := -3*x*x + 2.870*x - 0.275
	m := 0.0241 + 0.2562*x - 0.7341*y
	// CIE 15 rounds both factors to three decimals, and its tables follow.
	m1 := math.Round(1000*(-1.3515-1.7703*x+5.9114*y)/m) / 1000
	m2 := math.Round(1000*(0.0300-31.4424*x+30.0717*y)/m) / 1000
	s := daylightComponents()
	return Tabulate(slices.Clone(s[0].Wavelengths), func(nm float64) float64 {
		return s[0].At(nm) + m1*s[1].At(nm) + m2*s[2].At(nm)
	})
}

// LightLike returns daylight or, below 4000 K, a black body with a white's colour temperature, and what to call it.
// ok is false if the white has none.
func LightLike(white XYZ) (light Spectrum, name string, ok bool) {
	kelvin, _, ok := white.CCT()
	if !ok {
		return Spectrum{}, "", false
	}
	if light, err := Daylight(kelvin); err == nil {
		return light, fmt.Sprintf("daylight of %.0f K", kelvin), true
	}
	return Blackbody(kelvin), fmt.Sprintf("a black body of %.0f K", kelvin), true
}

// Blackbody returns Planck's radiator at a temperature, with 100 at 560 nm.
func Blackbody(kelvin float64) Spectrum {
	return Tabulate(Grid(FirstWavelength, LastWavelength, 1), func(nm float64) float64 {
		return 100 * planck(nm, kelvin) / planck(560, kelvin)
	})
}

func planck(nm, kelvin float64) float64 {
	return 1 / (nm * nm * nm * nm * nm * math.Expm1(c2/(nm*kelvin)))
}
