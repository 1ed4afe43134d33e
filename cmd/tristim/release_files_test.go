package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/devices/radiometer/cs2000"
	"github.com/tristim/tristim/devices/serial"
	"github.com/tristim/tristim/devices/traffic"
	"github.com/tristim/tristim/devices/wheel/fw102c"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/pipeline/xyzimage"
)

// glob returns the names of the files that match, of which there must be some.
func (w workspace) glob(pattern string) []string {
	w.t.Helper()
	names, err := filepath.Glob(w.path(pattern))
	if err != nil || len(names) == 0 {
		w.t.Fatalf("no file matches %s: %v", pattern, err)
	}
	for i, name := range names {
		names[i] = filepath.ToSlash(name[len(w.dir)+1:])
	}
	return names
}

// imageDescription finds an image's metadata without the help of the code under test.
func (w workspace) imageDescription(name string) []byte {
	w.t.Helper()
	data := w.read(name)
	start := regexp.MustCompile(`\{\s*"format"`).FindIndex(data)
	if start == nil {
		w.t.Fatalf("%s has no metadata", name)
	}
	var description json.RawMessage
	expect.NoError(w.t, json.NewDecoder(bytes.NewReader(data[start[0]:])).Decode(&description))
	return description
}

func TestReleaseSettings(t *testing.T) {
	t.Parallel()
	w := copySamples(t)
	r := openRecord(t)
	for _, file := range w.glob("settings/*.yaml") {
		// The simulator stands at the far end of the drivers that the file names.
		flags := " --sim --yes --data data --config " + file
		r.checkValues(file, w.run("wheel move 2 --json"+flags), `.`, asStored)
		name := strings.TrimSuffix(filepath.Base(file), ".yaml")
		w.run("measure --record " + name + ".log" + flags)
		events, err := traffic.Read(bytes.NewReader(w.read(name+".log")), "radiometer")
		expect.NoError(t, err)
		r.checkValues("the radiometer's protocol in "+file, marshal(t, events), `^\[0\]\.text`, asStored)
	}
	r.checkValues("frame", w.run("devices frame -o frame.tif --json"), `width|height`, asStored)
}

func TestReleaseShoots(t *testing.T) {
	t.Parallel()
	w := copySamples(t)
	r := openRecord(t)
	for _, dir := range []string{"data/shoots/chart", "four"} {
		line := "calibrate " + dir + " -o new.json"
		w.run(line)
		r.checkValues(line, w.read("new.json"), `^\.(filters|light\.white|plate_response|patches.*\.(response|reference))`, recomputed)

		stored := w.read(dir + "/shoot.yaml")
		shoot, err := capture.Open(w.path(dir))
		expect.NoError(t, err)
		expect.NoError(t, shoot.Save())
		checkWhole(t, dir, stored, w.read(dir+"/shoot.yaml"))
	}
}

func TestReleaseCalibrations(t *testing.T) {
	t.Parallel()
	w := copySamples(t)
	r := openRecord(t)
	for _, file := range w.glob("calibrations/*.json") {
		calibration, err := calibrate.Load(w.path(file))
		expect.NoError(t, err)
		checkWhole(t, file, w.read(file), marshal(t, calibration))

		shoot := "data/shoots/chart"
		if len(calibration.Filters) == 4 {
			shoot = "four"
		}
		w.run("develop " + shoot + " --no-preview -o xyz.tif --calibration " + file)
		r.checkValues(file, w.run("probe xyz.tif 137,13,10,10 20,20,50,40 85,75,50,30 --json"), `\]\.xyz\[`, recomputed)
	}
	r.checkValues("the history", w.run("calibrations --json"), `.`, asStored)
}

func TestReleaseImages(t *testing.T) {
	t.Parallel()
	w := copySamples(t)
	r := openRecord(t)
	for file, places := range map[string]string{
		"data/images/chart.tif": "0,0 80,60 0,0,160,120",
		"small.tif":             "0,0 6,5,2,1 0,0,8,6", // its last pixel is flagged
	} {
		image, err := xyzimage.Open(w.path(file))
		expect.NoError(t, err)
		text, err := image.Metadata.Text()
		expect.NoError(t, err)
		expect.NoError(t, image.Close())
		checkWhole(t, file, w.imageDescription(file), []byte(text))
		r.checkValues(file, w.run("probe "+file+" "+places+" --json"), `xyz|white|absolute|flagged|pixels`, asStored)
	}
	w.run("film scan.ppm --film film.yaml --values density --scale 1000 -o film.tif")
	r.checkValues("film.yaml", w.run("probe film.tif 0,0 3,2 6,5 --json"), `\.xyz\[`, rounded)
}

func TestReleaseExports(t *testing.T) {
	t.Parallel()
	w := copySamples(t)
	r := openRecord(t)
	for _, file := range slices.Concat(w.glob("exports/*.tif"), w.glob("exports/*.png"), w.glob("exports/*.exr")) {
		r.checkValues(file, w.run("probe "+file+" 0,0 3,2 0,0,7,6 --json"), `\.xyz\[|white`, rounded)
	}

	// Only other programs read these two, so they must still be written as they were.
	w.run("export small.tif --as csv -o again.csv")
	if !bytes.Equal(w.read("again.csv"), w.read("exports/csv.csv")) {
		t.Errorf("the CSV export has changed:\n%s", w.read("again.csv"))
	}
	w.run("export small.tif --as npy -o again.npy")
	if !bytes.Equal(w.read("again.npy"), w.read("exports/npy.npy")) {
		t.Error("the NumPy export has changed")
	}
}

func TestReleaseGamuts(t *testing.T) {
	t.Parallel()
	w := copySamples(t)
	r := openRecord(t)
	for _, files := range []string{"gamuts/image.json", "gamuts/spectra.json", "gamuts/image.json gamuts/spectra.json"} {
		w.run("gamut " + files + " --csv chroma.csv")
		rows := strings.Split(strings.TrimSpace(string(w.read("chroma.csv"))), "\n")
		table := map[string]string{}
		for i, row := range rows {
			table[fmt.Sprintf("row%02d", i)] = row
		}
		r.checkValues(files, marshal(t, table), `.`, asStored)
	}
}

func TestReleaseTrafficLogs(t *testing.T) {
	t.Parallel()
	w := copySamples(t)
	play := func(device string) serial.Port {
		events, err := traffic.Read(bytes.NewReader(w.read(device+".log")), device)
		expect.NoError(t, err)
		return serial.Play(events)
	}
	wheel, err := fw102c.Open(t.Context(), play("wheel"), fw102c.Options{})
	expect.NoError(t, err)
	expect.NoError(t, wheel.Move(t.Context(), 3))
	expect.NoError(t, wheel.Close())

	radiometer, err := cs2000.Open(t.Context(), play("radiometer"), cs2000.Options{})
	expect.NoError(t, err)
	spectrum, err := radiometer.Measure(t.Context())
	expect.NoError(t, err)
	expect.NoError(t, radiometer.Close())

	// The release wrote plate.csv from the same replies.
	rows := regexp.MustCompile(`(?m)^(\d+),(\S+)$`).FindAllStringSubmatch(string(w.read("plate.csv")), -1)
	if len(rows) != len(spectrum.Values) {
		t.Fatalf("the replay has %d wavelengths; the release read %d", len(spectrum.Values), len(rows))
	}
	replayed := parseDocument(t, marshal(t, spectrum.Values))
	for i, row := range rows {
		replayed.checkValue(t, "radiometer.log", fmt.Sprintf("[%d]", i), row[2], asStored)
	}
}

var versionOne = regexp.MustCompile(`(version\\?"?: ?)1\b`)

// raiseVersion makes a file claim version 9. Its length stays, so that a binary file is otherwise sound.
func (w workspace) raiseVersion(name string) {
	w.t.Helper()
	data := w.read(name)
	if !versionOne.Match(data) {
		w.t.Fatalf("%s has no version", name)
	}
	w.write(name, versionOne.ReplaceAll(data, []byte("${1}9")))
}

func TestReleaseRefusesNewerVersions(t *testing.T) {
	t.Parallel()
	w := copySamples(t)
	checkRefusal := func(file, message string) {
		if !strings.Contains(message, "newer") || !strings.Contains(message, "9") {
			t.Errorf("a newer %s is not refused clearly: %s", file, message)
		}
	}
	for file, line := range map[string]string{
		"tristim.yaml":                         "calibrations",
		"data/shoots/chart/shoot.yaml":         "calibrate data/shoots/chart -o new.json",
		"data/shoots/unfinished/progress.json": "shoot unfinished --resume --yes",
		"data/simulated-rig/darks.json":        "shoot darks --yes",
		"data/simulated-rig/flats.json":        "shoot flats --yes",
		"calibrations/lsq.json":                "verify data/shoots/chart --calibration calibrations/lsq.json",
		"small.tif":                            "probe small.tif 0,0",
		"exports/scrgb.tif":                    "probe exports/scrgb.tif 0,0",
		"exports/exr.exr":                      "probe exports/exr.exr 0,0",
		"gamuts/image.json":                    "gamut gamuts/image.json",
		"film.yaml":                            "film scan.ppm --film film.yaml --values density --scale 1000 -o film.tif",
	} {
		stored := w.read(file)
		w.raiseVersion(file)
		output, err := w.command(line).CombinedOutput()
		if err == nil {
			t.Errorf("tristim %s accepts a newer %s", line, file)
		}
		checkRefusal(file, string(output))
		w.write(file, stored)
	}

	w.raiseVersion("wheel.log")
	_, err := traffic.Read(bytes.NewReader(w.read("wheel.log")), "wheel")
	checkRefusal("wheel.log", fmt.Sprint(err))

	w.raiseVersion("data/jobs/1.json")
	w.raiseVersion("data/calibrations/current")
	s := w.serve()
	output, _ := w.command("jobs show 1").CombinedOutput() // the message is what counts
	checkRefusal("job", string(output))
	_, job := s.endJob(s.submit(`{"kind": "develop", "shoot": "chart"}`))
	checkRefusal("pointer to the current calibration", job.Error)
}
