package cli

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/filtersop"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
)

// filterTableRow matches a row of a name and figures, and gives the figures.
var filterTableRow = regexp.MustCompile(`(?m)^\| [^|]+ \|((?: [\d./ ]+ \|){4})$`)

// TestFilterTable computes the table of "Building a rig", a row for each of its filters commands, and holds the page to it.
// Each command's calibration is verified on the spectra of the simulated rig's scenes.
func TestFilterTable(t *testing.T) {
	guide := readPage(t, "docs/guide/building-a-rig.md")
	commands := slices.DeleteFunc(guide.commands(), func(c shellCommand) bool { return !strings.HasPrefix(c.String(), "tristim filters ") })
	rows := filterTableRow.FindAllStringSubmatch(guide.text, -1)
	if len(rows) == 0 || len(rows) != len(commands) {
		t.Fatalf("the page has %d rows for %d commands", len(rows), len(commands))
	}
	scenes := []sceneSpectra{measureScene(t, "reflective"), measureScene(t, "fluorescent")}
	r := newReader(t)
	for i, command := range commands {
		var rating filtersop.Result
		printed := r.tristim(append(command.words[1:], "--json", "-o", "cal.json"), "")
		_, result, _ := strings.Cut(printed, "{") // warnings come before it
		expect.NoError(t, json.Unmarshal([]byte("{"+result), &rating))
		calibration, err := calibrate.Load(filepath.Join(r.clone, "cal.json"))
		expect.NoError(t, err)
		camera := readSensitivities(t, command, calibration.Filters)

		row := fmt.Sprintf("%.3f | %.2f |", rating.Vora, rating.CrossValidated.DeltaE00.Mean)
		for _, scene := range scenes {
			verified, err := calibration.Verify(scene.seenThrough(camera))
			expect.NoError(t, err)
			row += fmt.Sprintf(" %.2f / %.1f |", verified.DeltaE00.Mean, verified.DeltaE00.Max)
		}
		t.Logf("%s: | %s", strings.Join(rating.Filters, ", "), row)
		for _, name := range rating.Filters {
			if centre, isBand := strings.CutSuffix(name, "nm"); isBand {
				expect.Contains(t, rows[i][0], centre)
			}
		}
		if !saysTheSame(row, rows[i][1]) {
			t.Errorf("%s gives | %s, but the page has %s", command, row, rows[i][0])
		}
	}
}

// readSensitivities returns filter x sensor for the named filters of a command: tristim filters FILE --sensor FILE.
func readSensitivities(t *testing.T, command shellCommand, names []string) (camera []spectral.Sample) {
	filters, err := specfile.Read(filepath.Join(repository, command.words[2]))
	expect.NoError(t, err)
	sensor, err := specfile.Read(filepath.Join(repository, command.words[slices.Index(command.words, "--sensor")+1]))
	expect.NoError(t, err)
	for _, filter := range filters.Samples {
		if slices.Contains(names, filter.Name) {
			both := colorimetry.Tabulate(colorimetry.Grid(380, 780, 1), func(nm float64) float64 {
				return filter.At(nm) * sensor.Samples[0].At(nm)
			})
			camera = append(camera, spectral.Sample{Name: filter.Name, Spectrum: both})
		}
	}
	return camera
}

// sceneSpectra are radiances, as the simulated radiometer reads them.
type sceneSpectra struct {
	plate colorimetry.Spectrum
	spots []colorimetry.Spectrum
}

// measureScene reads a scene under D65 on an even grid of 40 x 30 spots, and keeps those of L* 30 or more.
func measureScene(t *testing.T, name string) sceneSpectra {
	const width, height, step, minLightness = 800, 600, 20, 30
	rig, err := sim.New(sim.Options{Width: width, Height: height, Light: "D65"})
	expect.NoError(t, err)
	expect.NoError(t, rig.Show(name))
	measure := func() colorimetry.Spectrum {
		radiance, err := rig.Radiometer().Measure(t.Context())
		expect.NoError(t, err)
		return radiance
	}
	scene := sceneSpectra{plate: measure()} // where a new rig aims
	white := colorimetry.CIE1931.Radiance(scene.plate)
	for y := step / 2; y < height; y += step {
		for x := step / 2; x < width; x += step {
			rig.Aim(raster.Point{float64(x), float64(y)})
			if spot := measure(); colorimetry.CIE1931.Radiance(spot).Lab(white)[0] >= minLightness {
				scene.spots = append(scene.spots, spot)
			}
		}
	}
	return scene
}

// seenThrough returns what a noiseless camera would record of the scene, with each spot as a patch.
func (s sceneSpectra) seenThrough(camera []spectral.Sample) *calibrate.Measurement {
	respond := func(radiance colorimetry.Spectrum) []float64 {
		responses := make([]float64, len(camera))
		for i, filter := range camera {
			for k, nm := range radiance.Wavelengths {
				responses[i] += filter.At(nm) * radiance.Values[k]
			}
		}
		return responses
	}
	m := &calibrate.Measurement{
		Plate: respond(s.plate),
		Light: calibrate.Light{White: colorimetry.CIE1931.Radiance(s.plate), Spectrum: s.plate},
	}
	for _, filter := range camera {
		m.Filters = append(m.Filters, filter.Name)
	}
	for _, spot := range s.spots {
		m.Patches = append(m.Patches, calibrate.Patch{Response: respond(spot), Reference: colorimetry.CIE1931.Radiance(spot)})
	}
	return m
}
