package station

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/devices/radiometer"
	"github.com/tristim/tristim/devices/serial"
	"github.com/tristim/tristim/devices/traffic"
	"github.com/tristim/tristim/devices/usb"
	"github.com/tristim/tristim/devices/wheel"
	"github.com/tristim/tristim/warn"
)

// largestEntry bounds what is unpacked from a stranger's archive.
const largestEntry = 256 << 20

// playback stands for the instruments of a report.
type playback struct {
	camera usb.Device
	// ports holds the wheel's and the radiometer's.
	ports map[string]serial.Port
}

// lastingPort goes on with its log when a driver opens it again.
type lastingPort struct{ serial.Port }

func (lastingPort) Close() error { return nil }

// Replay runs the drivers against a report's traffic. It touches no instrument and runs no program, so it leaves out
// the drivers that work through one.
func Replay(ctx context.Context, path string) (*CheckResult, error) {
	report, log, err := readReport(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	events := map[string][]traffic.Event{}
	for _, role := range []string{"camera", "wheel", "radiometer"} {
		if events[role], err = traffic.Read(bytes.NewReader(log), role); err != nil {
			return nil, fmt.Errorf("cannot read %s: %w", path, err)
		}
	}
	settings := config.Default()
	settings.Filters = report.Settings.Filters
	settings.Shoot.FirstExposure = report.Settings.Exposure
	var left warn.List
	playable := func(role, driver string, isWired bool) bool {
		plays := isWired && len(events[role]) > 0
		if !plays && driver != "" && driver != "none" {
			left.Add(warn.Note("not-replayed",
				"the %s (%q) has no USB or serial traffic to replay: read %s and %s", role, driver, reportName, trafficName))
		}
		return plays
	}
	if c := report.Settings.Camera; playable("camera", c.Driver, c.Driver == "u3v") {
		settings.Camera = c
	}
	_, notSerial := wheel.Baud(report.Settings.Wheel.Driver)
	if playable("wheel", report.Settings.Wheel.Driver, notSerial == nil) {
		settings.Wheel = report.Settings.Wheel
	}
	_, notSerial = radiometer.Baud(report.Settings.Radiometer.Driver)
	if playable("radiometer", report.Settings.Radiometer.Driver, notSerial == nil) {
		settings.Radiometer = report.Settings.Radiometer
	}
	st, err := Open(settings, nil)
	if err != nil {
		return nil, err
	}
	st.playback = &playback{camera: usb.Play(events["camera"]), ports: map[string]serial.Port{
		"wheel":      lastingPort{Port: serial.Play(events["wheel"])},
		"radiometer": lastingPort{Port: serial.Play(events["radiometer"])},
	}}
	result := st.tryEach(ctx)
	result.Simulated = report.Result != nil && report.Result.Simulated
	result.WarningDetails.Add(left...)
	return result, ctx.Err()
}

func readReport(path string) (report deviceReport, log []byte, err error) {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return report, nil, err
	}
	defer archive.Close()
	text, err := readEntry(archive, reportName)
	if err != nil {
		return report, nil, err
	}
	// Decoding goes on past a key of another type, so a newer report's version is still found.
	err = json.Unmarshal(text, &report)
	switch {
	case report.Format != reportFormat:
		return report, nil, errors.New("it is not from tristim devices report")
	case report.Version > reportVersion:
		return report, nil, fmt.Errorf("version %d is newer than this tristim reads (up to %d): upgrade tristim",
			report.Version, reportVersion)
	case err != nil:
		return report, nil, err
	}
	log, err = readEntry(archive, trafficName)
	return report, log, err
}

func readEntry(archive *zip.ReadCloser, name string) ([]byte, error) {
	entry, err := archive.Open(name)
	if err != nil {
		return nil, err
	}
	defer entry.Close()
	return io.ReadAll(io.LimitReader(entry, largestEntry))
}
