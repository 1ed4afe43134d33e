package specfile

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/spectral"
)

func randomSet(quantity spectral.Quantity, names ...string) *spectral.Set {
	random := rand.New(rand.NewPCG(1, 2))
	set := &spectral.Set{Quantity: quantity}
	for _, name := range names {
		values := []float64{random.Float64() * 1e-7, random.NormFloat64(), 4}
		set.Samples = append(set.Samples, spectral.Sample{
			Name: name, Spectrum: colorimetry.Spectrum{Wavelengths: []float64{380, 500.25, 780}, Values: values},
		})
	}
	return set
}

func TestWriteCSVRoundTrip(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.csv")
	for _, quantity := range []spectral.Quantity{spectral.Unknown, spectral.Radiance, spectral.Irradiance, spectral.Reflectance} {
		want := randomSet(quantity, "white plate", "=1+1", `2" tile, matt`, "白", "grey 18%", "7", "red (dark)", "a;b")
		if err := WriteCSV(path, want); err != nil {
			t.Fatal(err)
		}
		got, err := Read(path)
		if diff := cmp.Diff(want, got, cmpopts.IgnoreFields(spectral.Sample{}, "Line")); diff != "" {
			t.Errorf("%q: %v\n%s", quantity, err, diff)
		}
		if text, err := os.ReadFile(path); err != nil || !strings.Contains(string(text), ",'=1+1") {
			t.Errorf("a formula is not defused: %s, %v", text, err)
		}
	}
}

func TestNumPyReadsCSV(t *testing.T) {
	python, path := testenv.Python(t, "numpy"), filepath.Join(t.TempDir(), "out.csv")
	if err := WriteCSV(path, randomSet(spectral.Radiance, "a", "two\nlines")); err != nil {
		t.Fatal(err)
	}
	const script = "import sys, numpy; a = numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1); print(a.shape, a[1, 0], a[2, 2])"
	out, err := exec.CommandContext(t.Context(), python, "-c", script, path).CombinedOutput()
	if strings.TrimSpace(string(out)) != "(3, 3) 500.25 4.0" {
		t.Errorf("got %s, %v", out, err)
	}
}

func TestWriteCSVRefuses(t *testing.T) {
	twoGrids := randomSet(spectral.Unknown, "a", "b")
	twoGrids.Samples[1].Wavelengths[0] = 390
	path := filepath.Join(t.TempDir(), "out.csv")
	for _, set := range []*spectral.Set{{}, twoGrids, randomSet(spectral.Unknown, "a", "a"), randomSet(spectral.Unknown, "a", "std dev")} {
		if err := WriteCSV(path, set); err == nil {
			t.Errorf("wrote %+v", set)
		}
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("a refused set left a file")
	}
}
