package specfile

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/spectral"
)

// The counts and the totals of all values were taken from the raw text by a separate script.
func TestReferenceFiles(t *testing.T) {
	for _, c := range []struct {
		path           string
		quantity       spectral.Quantity
		samples, bands int
		lastName       string
		total          float64
	}{
		{"filters/UQG-Blue-dichroic-CDB.CSV", "reflectance", 1, 911, "Transmittance", 276.3082577},
		{"filters/UQG-Green-dichroic-CDG.CSV", "reflectance", 1, 911, "Transmittance", 201.0678502},
		{"filters/baader_b.csv", "reflectance", 1, 68, "fraction", 56.288},
		{"filters/baader_g.csv", "reflectance", 1, 55, "fraction", 43.008},
		{"filters/baader_r.csv", "reflectance", 1, 73, "fraction", 54.852},
		{"filters/imx455.csv", "reflectance", 1, 601, "fraction", 300.8981},
		{"filters/near_luther.csv", "", 3, 401, "B", 256.1208918},
		{"filters/wratten_25_58_47_percent.csv", "", 3, 31, "W47", 1605.12},
		{"instrument-files/251118_Jeti_Spectraval_Data.cap", "", 61, 621, "61", 38.91696379},
		{"instrument-files/A70.ti3", "xyz", 57, 0, "57", 6684.081958},
		{"instrument-files/CC_Avg30_spectrum_CGATS.txt", "reflectance", 24, 36, "black", 241.82585},
		{"instrument-files/ColorChecker24_After_Nov2014.txt", "lab", 24, 0, "F4", 1650.21},
		{"instrument-files/ColorChecker24_Before_Nov2014.txt", "lab", 24, 0, "F4", 1649.17},
		{"instrument-files/ESPD2021_0104_231446.xls", spectral.Relative, 1, 401, "1", 2608.113145},
		{"instrument-files/Fluorescent.spdx", spectral.Relative, 1, 85, "Rare earth fluorescent lamp", 13.394},
		{"instrument-files/OceanView.txt", "", 1, 2389, "1", -4773.021506},
		{"instrument-files/OceanView_nonEN.txt", "", 1, 2048, "1", 50433.271},
		{"instrument-files/RANDOM_001_02._3262K.csv", spectral.Irradiance, 1, 401, "1", 0.0997047268},
		{"instrument-files/X-Rite_Digital_Colour_Checker.txt", "", 10, 36, "X10", 140.9368},
		{"instrument-files/sample.cxf", "reflectance", 144, 31, "144", 1042.993887},
		{"spectra/CCSG_Reflectance_Data.csv", "", 140, 36, "N:10", 1486.7046},
		{"spectra/IESTM30_15_R99_5nm.dat", "", 99, 95, "99", 3410.79895},
		{"spectra/Krinov.txt", "reflectance", 337, 26, "Roof tile, red", 1137.923},
		{"spectra/Munsell1269.dat", "", 1269, 421, "1269", 151208.1054},
		{"spectra/NCSU.txt", "reflectance", 170, 171, "Cotton cloth -- Light gray", 7356.4487},
		{"spectra/ccsg_ref.cie", "reflectance", 140, 36, "N10", 1496.9355},
		{"spectra/cie1931_2deg.csv", "", 3, 401, "z", 320.5575906},
		{"spectra/colorchecker24_babelcolor.csv", "", 24, 401, "black 2 (1.5 D)", 2850.9095},
		{"spectra/illuminants.csv", "", 6, 401, "LED-B3", 159181.7126},
	} {
		set, err := Read(testenv.Data(t, c.path))
		expect.NoError(t, err)
		last := set.Samples[len(set.Samples)-1]
		expect.Equal(t, c.path, set.Quantity, c.quantity)
		expect.Equal(t, c.path, [2]int{len(set.Samples), len(last.Values)}, [2]int{c.samples, c.bands})
		expect.Equal(t, c.path, last.Name, c.lastName)
		expect.Near(t, c.path, total(set)/c.total, 1, 1e-9)
	}
	_, err := Read(testenv.Data(t, "spectra/CC_Classic_Reflectance_Data.csv"))
	expect.Error(t, err, "line 1", "B:3")
}

func total(set *spectral.Set) (sum float64) {
	for _, s := range set.Samples {
		switch set.Quantity {
		case spectral.XYZ:
			sum += floats.Sum(s.XYZ[:])
		case spectral.Lab:
			sum += floats.Sum(s.Lab[:])
		default:
			sum += floats.Sum(s.Values)
		}
	}
	return sum
}

func TestListedChromaticities(t *testing.T) {
	for name, want := range map[string][]float64{
		"Fluorescent.spdx":         {0.3881, 0.4373},
		"ESPD2021_0104_231446.xls": {0.3397, 0.3460},
		"RANDOM_001_02._3262K.csv": {0.4159, 0.3888},
	} {
		set, err := Read(testenv.Data(t, "instrument-files", name))
		expect.NoError(t, err)
		got := colorimetry.CIE1931.Radiance(set.Samples[0].Spectrum).XY()
		expect.AllNear(t, name, got[:], want, 0.0005)
	}
}
