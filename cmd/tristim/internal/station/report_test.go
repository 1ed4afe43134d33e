package station

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/tristim/tristim/devices/traffic"
	"github.com/tristim/tristim/internal/expect"
)

func TestAReportHasTheCameraButNoPixelsOrSecrets(t *testing.T) {
	const token = "a-token-of-some-length"
	settings := stationWith(t, "serve: {token: "+token+"}"+smallSimulator).Config
	path := filepath.Join(t.TempDir(), "report.zip")
	result, err := WriteReport(t.Context(), settings, path)
	expect.NoError(t, err)
	expect.Equal(t, "passed", result.OK, true)
	archive, err := zip.OpenReader(path)
	expect.NoError(t, err)
	defer archive.Close()
	files := map[string][]byte{}
	for _, entry := range archive.File {
		files[entry.Name], err = readEntry(archive, entry.Name)
		expect.NoError(t, err)
		expect.Equal(t, entry.Name+" has the token", bytes.Contains(files[entry.Name], []byte(token)), false)
	}
	expect.Contains(t, string(files[reportName]), `"tristim":`, `"libusb":`, "FW102C")
	expect.Contains(t, string(files["camera/description.zip"]), "description.xml")
	expect.Contains(t, string(files["camera/descriptors.bin"]), "\xEF\x05")
	// The values are those that the camera was found with.
	expect.Contains(t, string(files["camera/features.json"]), `"PixelFormat": "Mono8 (readable and writable)"`)
	expect.Contains(t, string(files["camera/registers.json"]), `"0x2030": "01000801"`)

	omitted, longest := 0, 0
	for line := range bytes.Lines(files[trafficName]) {
		var event traffic.Event
		expect.NoError(t, json.Unmarshal(line, &event))
		omitted += event.Omitted
		if event.Device == "camera" {
			longest = max(longest, len(event.Data))
		}
	}
	expect.Equal(t, "bytes left out of two frames", omitted, 2*2*240*180)
	expect.AtMost(t, "the camera's longest packet", float64(longest), 512)

	replayed, err := Replay(t.Context(), path)
	expect.NoError(t, err)
	expect.Equal(t, "the replay has the same results", slices.Equal(replayed.Checks, result.Checks), true)

	files[reportName] = bytes.Replace(files[reportName], []byte(`"version": 1`), []byte(`"version": 9`), 1)
	var newer bytes.Buffer
	expect.NoError(t, writeArchive(&newer, files, time.Now()))
	expect.NoError(t, os.WriteFile(path+"2", newer.Bytes(), 0o666))
	_, err = Replay(t.Context(), path+"2")
	expect.Error(t, err, "version 9 is newer")
}
