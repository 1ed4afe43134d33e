package specfile

import (
	"math"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/testenv"
)

func TestReferenceFiles(t *testing.T) {
	for _, c := range []struct {
		path           string
		samples, bands int
	}{
		{"spectra/CCSG_Reflectance_Data.csv", 140, 36},
		{"spectra/ccsg_ref.cie", 140, 36},
		{"spectra/Krinov.txt", 337, 26},
		{"spectra/NCSU.txt", 170, 171},
		{"spectra/Munsell1269.dat", 1269, 421},
		{"filters/UQG-Blue-dichroic-CDB.CSV", 1, 911},
		{"instrument-files/251118_Jeti_Spectraval_Data.cap", 61, 621},
		{"instrument-files/A70.ti3", 57, 0},
		{"instrument-files/ColorChecker24_After_Nov2014.txt", 24, 0},
		{"instrument-files/OceanView_nonEN.txt", 1, 2048},
	} {
		set, err := Read(testenv.Data(t, c.path))
		if err != nil {
			t.Error(err)
		} else if len(set.Samples) != c.samples || len(set.Samples[0].Values) != c.bands {
			t.Errorf("%s: %d samples of %d bands", c.path, len(set.Samples), len(set.Samples[0].Values))
		}
	}
	if _, err := Read(testenv.Data(t, "spectra/CC_Classic_Reflectance_Data.csv")); err == nil || !strings.Contains(err.Error(), "B:3") {
		t.Errorf("the duplicate B:3: got %v", err)
	}
}

// The meters' spectra, summed against the CIE's table at 1 nm, give the chromaticities that the meters printed.
func TestMeterChromaticities(t *testing.T) {
	observer, err := Read(testenv.Data(t, "spectra/cie1931_2deg.csv"))
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string][2]float64{"ESPD2021_0104_231446.xls": {0.3397, 0.3460}, "RANDOM_001_02._3262K.csv": {0.4159, 0.3889}} {
		set, err := Read(testenv.Data(t, "instrument-files", name))
		if err != nil {
			t.Fatal(err)
		}
		var xyz [3]float64
		for c := range xyz {
			for i, weight := range observer.Samples[c].Values {
				xyz[c] += weight * set.Samples[0].Values[i]
			}
		}
		sum := xyz[0] + xyz[1] + xyz[2]
		if x, y := xyz[0]/sum, xyz[1]/sum; math.Hypot(x-want[0], y-want[1]) > 0.0005 {
			t.Errorf("%s: got %.4f, %.4f, want %v", name, x, y, want)
		}
	}
}
