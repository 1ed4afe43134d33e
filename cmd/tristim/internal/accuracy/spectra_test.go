package accuracy

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/demo"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/developop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/exportop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/verifyop"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/pipeline"
	"github.com/tristim/tristim/raster"
)

func developBy(t *testing.T, request developop.Request) *raster.Image {
	t.Helper()
	request.Output = filepath.Join(t.TempDir(), "xyz.tif")
	request.NoPreview = true
	_, err := developop.Run(t.Context(), request)
	expect.NoError(t, err)
	return loadXYZ(t, request.Output)
}

func TestRealSceneRelit(t *testing.T) {
	dir := testenv.Data(t, "shoots", "toys-7band")
	shoot, err := capture.Open(dir)
	expect.NoError(t, err)
	c := calibrateOn(t, calibrateop.Request{Shoot: dir})
	relit := developBy(t, developop.Request{Shoot: dir, Calibration: c.File, RelightBy: "A"})
	mean, p99 := score(loadXYZ(t, filepath.Join(dir, "truth_A.tif")), relit, shoot.WhitePlate.Region)
	expect.AtMost(t, "mean under A", mean, 0.6)
	expect.AtMost(t, "99th percentile under A", p99, 2.3)
}

func TestRealTextiles(t *testing.T) {
	table := func(material string) ops.ResponseTable {
		return ops.ResponseTable{
			Responses: testenv.Data(t, "textiles", material+"_responses.csv"),
			Reference: testenv.Data(t, "textiles", material+"_reflectance.csv"),
		}
	}
	for _, test := range []struct {
		material, other  string
		mostE00, mostRMS float64
	}{
		{material: "cotton", other: "nylon", mostE00: 1.0, mostRMS: 0.008},
		{material: "nylon", other: "cotton", mostE00: 0.58, mostRMS: 0.0045},
	} {
		c := calibrateOn(t, calibrateop.Request{Table: table(test.material)})
		expect.Equal(t, "patches", c.CrossValidated.Patches, 204)
		expect.AtMost(t, test.material+" CIEDE2000", c.CrossValidated.DeltaE00.Mean, test.mostE00)
		expect.AtMost(t, test.material+" spectral RMS", *c.CrossValidated.SpectralRMS, test.mostRMS)
		v, err := verifyop.Run(t.Context(), verifyop.Request{Table: table(test.other), Calibration: c.File})
		expect.NoError(t, err)
		expect.AtMost(t, test.material+" on "+test.other+" CIEDE2000", v.DeltaE00.Mean, 2)
		expect.AtMost(t, test.material+" on "+test.other+" spectral RMS", *v.SpectralRMS, 0.02)
	}
}

// simulatedCharts returns the chart shoot of a small demo through a perfect lens, and a calibration on it.
func simulatedCharts(t *testing.T) (shoot string, c *calibrateop.Result) {
	dir := t.TempDir()
	_, err := demo.Run(t.Context(), demo.Request{Dir: dir, Size: [2]int{320, 240}, Faults: []string{"none"}}, func(string) {})
	expect.NoError(t, err)
	shoot = filepath.Join(dir, "shoots", "charts")
	return shoot, calibrateOn(t, calibrateop.Request{Shoot: shoot})
}

func TestSpectraOfSimulatedCharts(t *testing.T) {
	shoot, c := simulatedCharts(t)
	fitted, err := calibrate.FromShoot(t.Context(), shoot, calibrate.Options{})
	expect.NoError(t, err)
	t.Run("relit", func(t *testing.T) { checkRelitPatches(t, shoot, fitted, c.File) })
	t.Run("GDAL", func(t *testing.T) { checkCubeInGDAL(t, shoot, fitted, c.File) })
}

func middleOf(p calibrate.Patch) raster.Region {
	return raster.Region{int(p.Area[0][0]+p.Area[2][0])/2 - 1, int(p.Area[0][1]+p.Area[2][1])/2 - 1, 3, 3}
}

// checkRelitPatches compares each patch with its measured spectrum under the light, for either observer.
func checkRelitPatches(t *testing.T, shoot string, c *calibrate.Calibration, file string) {
	light, err := colorimetry.Illuminant("A")
	expect.NoError(t, err)
	for _, observer := range []colorimetry.Observer{colorimetry.CIE1931, colorimetry.CIE1964} {
		img := developBy(t, developop.Request{Shoot: shoot, Calibration: file, RelightBy: "a", Options: pipeline.Options{Observer: observer}})
		white := observer.White(light)
		var mean float64
		for _, p := range c.Patches {
			want := observer.Reflectance(p.Reflectance, light).Lab(white)
			mean += colorimetry.DeltaE00(want, meanOf(img, middleOf(p)).Lab(white)) / float64(len(c.Patches))
		}
		expect.AtMost(t, fmt.Sprintf("mean for the %d° observer", observer.Degrees()), mean, 2.5)
	}
}

// checkCubeInGDAL has GDAL read the wavelengths, and a patch's spectrum, of an exported cube.
func checkCubeInGDAL(t *testing.T, shoot string, c *calibrate.Calibration, file string) {
	run := func(program string, args ...string) []byte {
		output, err := exec.CommandContext(t.Context(), testenv.Program(t, program), args...).Output()
		expect.NoError(t, err)
		return output
	}
	number := func(text string) float64 {
		v, err := strconv.ParseFloat(text, 64)
		expect.NoError(t, err)
		return v
	}
	cube := filepath.Join(t.TempDir(), "cube.img")
	_, err := exportop.Run(t.Context(), exportop.Request{Image: shoot, Calibration: file, Format: "envi", Output: cube})
	expect.NoError(t, err)

	var info struct {
		Bands []struct {
			Metadata map[string]map[string]string `json:"metadata"`
		} `json:"bands"`
	}
	expect.NoError(t, json.Unmarshal(run("gdalinfo", "-json", cube), &info))
	var wavelengths, values []float64
	for _, band := range info.Bands {
		wavelengths = append(wavelengths, number(band.Metadata[""]["wavelength"]))
		expect.Equal(t, "unit", band.Metadata[""]["wavelength_units"], "Nanometers")
	}
	expect.AllNear(t, "wavelengths", wavelengths, c.Spectral.Wavelengths, 0)

	yellow := c.Patches[15]
	place := middleOf(yellow)
	for text := range strings.FieldsSeq(string(run("gdallocationinfo", "-valonly", cube, strconv.Itoa(place[0]+1), strconv.Itoa(place[1]+1)))) {
		values = append(values, number(text))
	}
	expect.AllNear(t, "yellow", values, c.Spectral.Reflectance(yellow.Response).Values, 0.03)
}
