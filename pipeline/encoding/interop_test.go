package encoding

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/imagefile"
	"github.com/tristim/tristim/raster/tiff"
)

func run(t *testing.T, input, program string, args ...string) string {
	t.Helper()
	var complaints strings.Builder
	command := exec.CommandContext(t.Context(), testenv.Program(t, program), args...)
	command.Stdin, command.Stderr = strings.NewReader(input), &complaints
	output, err := command.Output()
	if err != nil || strings.Contains(strings.ToLower(complaints.String()), "warning") {
		t.Fatalf("%s: %v\n%s", command, err, &complaints)
	}
	return string(output)
}

func numbers(t *testing.T, text string) (values []float64) {
	t.Helper()
	for field := range strings.FieldsSeq(text) {
		v, err := strconv.ParseFloat(field, 64)
		expect.NoError(t, err)
		values = append(values, v)
	}
	return values
}

func TestCodesFollowThePublishedEquations(t *testing.T) {
	python := testenv.Python(t, "numpy", "tifffile")
	for white, treatment := range map[colorimetry.XYZ]string{usualD65: "plain", {95.05, 100, 108.9}: "plain", {95.04, 100, 108.88}: "plain", tungsten: "adapt"} {
		img := scene(white, 200, 100, -0.05, 1.4)
		path, _ := write(t, img, "npy", "scene.npy", Options{})
		dir, clipped := filepath.Dir(path), map[string]int{}
		for _, format := range Formats() {
			if format.IsD65() {
				report, err := Write(t.Context(), filepath.Join(dir, format.Name+".tif"), img, format.Name, Options{})
				expect.NoError(t, err)
				clipped[format.Name] = report.ClippedPixels
			}
		}
		output := run(t, "", python, "testdata/equations.py", dir, fmt.Sprint(white[0]), fmt.Sprint(white[1]), fmt.Sprint(white[2]), treatment)
		expect.Equal(t, "formats compared", strings.Count(output, "\n"), len(clipped))
		for line := range strings.Lines(output) {
			name, rest, _ := strings.Cut(line, " ")
			found := numbers(t, rest)
			expect.AtMost(t, name+": codes from the unrounded equation", found[0], 0.6)
			expect.Near(t, name+": clipped pixels", float64(clipped[name]), found[1], 1)
		}
	}
}

// LittleCMS takes the stored codes through the embedded profile, and must arrive at the scene's colours under D50.
func TestLittleCMSReadsTheProfiles(t *testing.T) {
	img := scene(tungsten, 200, 1, 0, 1)
	d50 := colorimetry.XYZ{96.42, 100, 82.49}
	adapt, samples := colorimetry.Bradford.Matrix(tungsten, d50), samplesOf(t, img)
	for format, limit := range map[string]float64{"shipp-xyz": 0.1, "scid-xyz": 0.1, "scrgb": 0.2, "shipp-rgb": 1.5, "scid-rgb": 1.5, "srgb": 1} {
		path, _ := write(t, img, format, "a.tif", Options{})
		file, err := imagefile.Open(path)
		expect.NoError(t, err)
		expect.NoError(t, os.WriteFile(path+".icc", file.Info().ICCProfile, 0o600))
		var input strings.Builder
		for _, code := range samplesOf(t, file) {
			fmt.Fprintln(&input, 255*code/file.Info().MaxValue)
		}
		expect.NoError(t, file.Close())
		labs, worst := numbers(t, run(t, input.String(), "transicc", "-n", "-t1", "-i"+path+".icc", "-o*Lab")), 0.0
		expect.Equal(t, "values from transicc", len(labs), len(samples))
		for i := 0; i < len(labs); i += 3 {
			worst = max(worst, colorimetry.DeltaE76(adapt.Apply(colorimetry.XYZ(samples[i:])).Lab(d50), colorimetry.Lab(labs[i:])))
		}
		expect.AtMost(t, format+": delta E", worst, limit)
	}
}

func TestLibtiffReadsTheTIFFs(t *testing.T) {
	img := scene(tungsten, 40, 30, 0, 1)
	for format, tags := range map[string][]string{
		"tiff":      {"Bits/Sample: 32", "IEEE floating point"},
		"shipp-xyz": {"Bits/Sample: 16", "ICC Profile: <present>"},
		"scid-xyz":  {"Bits/Sample: 16", "ICC Profile: <present>", "White Point: 0.3127-0.329"},
		"scrgb":     {"Bits/Sample: 16", "ICC Profile: <present>"},
		"shipp-rgb": {"Bits/Sample: 8", "ICC Profile: <present>", "PrimaryChromaticities: 0.640000,0.330000,0.300000,0.600000,0.150000,0.060000"},
		"shipp-lab": {"Bits/Sample: 8", "CIE L*a*b*", "White Point: 0.3127-0.329"},
	} {
		path, _ := write(t, img, format, "a.tif", Options{})
		expect.Contains(t, run(t, "", "tiffinfo", "-D", path), tags...)
		run(t, "", "tiffcp", "-c", "zip", path, path+".copy.tif")
		expect.AtMost(t, format+" after tiffcp", worstDeltaE(t, open(t, path), open(t, path+".copy.tif")), 0)
	}
}

// oiiotoolSamples returns what oiiotool finds in a file, with integers scaled from 0 to 1.
func oiiotoolSamples(t *testing.T, path string) []float64 {
	t.Helper()
	run(t, "", "oiiotool", path, "-d", "float", "-o", path+".tif")
	return storedSamples(t, path+".tif")
}

func TestOpenImageIOReadsEXRAndPNG(t *testing.T) {
	img := row(tungsten, 200, 400, 100, -25, 3200, 0)
	img.Metadata.Absolute = true
	for half, kind := range map[bool]string{false: "R, 32-bit floating-point", true: "R, 16-bit floating-point"} {
		path, _ := write(t, img, "exr", "a.exr", Options{Half: half})
		expect.AllNear(t, "samples", oiiotoolSamples(t, path), []float64{0.5, 1, 0.25, -0.0625, 8, 0}, 0)
		expect.Contains(t, run(t, "", "exrheader", path), kind, "zip", "red   (1 0)", "green (0 1)", "blue  (0 0)", "white (0.333333 0.333333)",
			"whiteLuminance (type float): 400", "adoptedNeutral (type v2f): (0.447573 0.40744)")
	}
	path, _ := write(t, row(usualD65, 17.10846, 18, 19.59894), "srgb", "a.png", Options{})
	expect.AllNear(t, "samples", oiiotoolSamples(t, path), []float64{118.0 / 255, 118.0 / 255, 118.0 / 255}, 1e-6)
	expect.Contains(t, run(t, "", "oiiotool", "--info", "-v", path), `ColorSpace: "sRGB"`)
}

func TestOtherProgramsFilesAreDecoded(t *testing.T) {
	red := []float64{41.24, 21.26, 1.93} // IEC 61966-2-1
	for _, c := range []struct {
		file, note string
		args       []string
		want       []float64
	}{
		{"a.png", "sRGB", []string{"-d", "uint8"}, red},
		{"a.tif", "taken as sRGB", []string{"-d", "uint16"}, red},
		{"a.exr", "linear BT.709", nil, red},
		{"a.exr", "", []string{ // ITU-R BT.2020
			"--attrib:type=float[8]", "chromaticities", "0.708,0.292,0.170,0.797,0.131,0.046,0.3127,0.3290",
			"--attrib:type=float", "whiteLuminance", "200",
		}, []float64{127.39, 52.54, 0}},
	} {
		path := filepath.Join(t.TempDir(), c.file)
		run(t, "", "oiiotool", append(append([]string{"--pattern", "constant:color=1,0,0", "1x1", "3"}, c.args...), "-o", path)...)
		img := open(t, path)
		expect.AllNear(t, c.file, samplesOf(t, img), c.want, 0.01)
		expect.Contains(t, strings.Join(img.Notes, ""), c.note)
		expect.Near(t, "x of the white", img.Metadata.White.XY()[0], 0.3127, 1e-6)
	}
}

func TestLittleCMSLabFilesAreDecoded(t *testing.T) {
	img := scene(d65, 40, 30, 0, 1)
	img.Mask = raster.NewMask(30) // flags must not get in the way
	img.Mask.SetRow(0, []raster.Flags{raster.Clipped})
	path, _ := write(t, img, "srgb", "a.tif", Options{})
	for bits, limit := range map[string]float64{"8": 1.5, "16": 0.5} {
		lab := path + bits + ".tif"
		run(t, "", "tificc", "-t1", "-c0", "-w"+bits, "-o*Lab", path, lab)
		run(t, "", "tiffset", "-u", "270", lab)
		if bits == "16" {
			_, err := Open(lab)
			expect.Error(t, err, "16-bit ICC L*a*b*")
			run(t, "", "tiffset", "-s", "262", "8", lab) // the samples are those of CIELab
		}
		expect.AtMost(t, bits+" bits: delta E", worstDeltaE(t, open(t, path), open(t, lab)), limit)
	}
}

func TestOnlySRGBProfilesAreTakenAsSRGB(t *testing.T) {
	for name, isSRGB := range map[string]bool{"sRGB": true, "Rec709": false, "AdobeRGB1998": false, "SwappedRedAndGreen": false} {
		profile, err := os.ReadFile("/usr/share/color/icc/colord/" + name + ".icc")
		if err != nil {
			testenv.Missing(t, "colord-data's profiles")
		}
		path := filepath.Join(t.TempDir(), "a.tif")
		expect.NoError(t, tiff.WriteFile(t.Context(), path, row(d65, 0, math.MaxUint8, 0), tiff.Uint8, tiff.Bytes(tiff.TagICCProfile, profile)))
		if isSRGB {
			expect.AllNear(t, "green", samplesOf(t, open(t, path)), []float64{35.76, 71.52, 11.92}, 0.01)
			continue
		}
		_, err = Open(path)
		expect.Error(t, err, "other than sRGB")
	}
}
