//go:build linux

package command

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/internal/expect"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func expectFault(t *testing.T, err, kind error, parts ...string) {
	t.Helper()
	expect.Error(t, err, parts...)
	if !errors.Is(err, kind) {
		t.Errorf("%q is not %q", err, kind)
	}
}

func example(t *testing.T, name string) string {
	path, err := filepath.Abs(filepath.Join("../../configs/commands", name))
	expect.NoError(t, err)
	return path
}

// script returns a program in a folder of its own, named by a relative path.
func script(t *testing.T, text string, arguments ...string) Program {
	dir := t.TempDir()
	expect.NoError(t, os.WriteFile(filepath.Join(dir, "my script"), []byte("#!/bin/sh\n"+text+"\n"), 0o700))
	return Program{Arguments: append([]string{"./my script"}, arguments...), Dir: dir}
}

func contents(t *testing.T, path ...string) string {
	text, err := os.ReadFile(filepath.Join(path...))
	expect.NoError(t, err)
	return strings.TrimSpace(string(text))
}

// picture writes the counts 258 and 772.
const picture = `printf 'P5 2 1 65535\n\1\2\3\4' >"$2"; `

func capture(t *testing.T, text string) (*Camera, *devices.Frame, error) {
	camera, err := OpenCamera(CameraOptions{Program: script(t, text, "{exposure}", "{output}.pgm")})
	expect.NoError(t, err)
	frame, err := camera.Capture(t.Context(), 20*time.Millisecond)
	return camera, frame, err
}

func TestACameraStatesItsExposureAndSaturation(t *testing.T) {
	camera, frame, err := capture(t, picture+`[ "$1" = 0.02 ] && echo opening && echo '{"exposure": 0.0201, "saturation": 4095}'`)
	expect.NoError(t, err)
	expect.Equal(t, "pixels", [2]uint16(frame.Pix), [2]uint16{258, 772})
	expect.Equal(t, "exposure", frame.Exposure, 20100*time.Microsecond)
	expect.Equal(t, "saturation", frame.Saturation, 4095)
	expect.Equal(t, "warnings", len(camera.Warnings()), 0)
	_, err = camera.Capture(t.Context(), 20*time.Millisecond)
	expectFault(t, err, devices.ErrBadReply, "earlier picture")

	camera, _, err = capture(t, picture)
	expect.NoError(t, err)
	expect.Contains(t, strings.Join(camera.Warnings().Texts(), ""), "camera.saturation")
}

func TestACameraNeedsBothStatus0AndAValidFile(t *testing.T) {
	for _, c := range []struct {
		script string
		kind   error
		says   string
	}{
		{script: picture + "echo no camera found >&2; exit 3", kind: devices.ErrRefused, says: `status 3, and says "no camera found"`},
		{script: picture + "kill -KILL $$", kind: devices.ErrDisconnected, says: "killed"},
		{script: "read -r answer; echo gave up >&2", kind: devices.ErrBadReply, says: `0 files, and says "gave up"`},
		{script: picture + `cp "$2" "$2.2"`, kind: devices.ErrBadReply, says: "2 files"},
		{script: `echo rubbish >"$2"`, kind: devices.ErrBadReply, says: "cannot read"},
		{script: `printf 'P5 2 1 255\n\1\2' >"$2"`, kind: devices.ErrBadReply, says: "8 bits"},
		{script: `printf 'P6 1 1 65535\n\1\2\3\4\5\6' >"$2"`, kind: devices.ErrBadReply, says: "colour"},
		{script: picture + `echo '{"exposure": 20000}'`, kind: devices.ErrBadReply, says: "in seconds"},
		{script: picture + `echo '{"exposure_us": 20000}'`, kind: devices.ErrBadReply, says: "exposure_us"},
		{script: picture + `echo '{"saturation": 255}'`, kind: devices.ErrBadReply, says: "reach 772"},
	} {
		_, _, err := capture(t, c.script)
		expectFault(t, err, c.kind, "camera's command", c.says)
	}
	_, err := OpenCamera(CameraOptions{Program: script(t, "", "{output}")})
	expect.Error(t, err, "{exposure}")
	_, err = OpenCamera(CameraOptions{Program: Program{Arguments: []string{"./no-such-program"}}})
	expectFault(t, err, devices.ErrDisconnected, "no-such-program")
}

func TestArgumentsMeetNoShell(t *testing.T) {
	program := script(t, `printf '%s|' "$@" >heard`, "slot={slot}", "a b", "$(echo c); *")
	wheel, err := OpenWheel(WheelOptions{Program: program, Slots: 4})
	expect.NoError(t, err)
	expect.NoError(t, wheel.Move(t.Context(), 3))
	expect.Equal(t, "arguments", contents(t, program.Dir, "heard"), "slot=3|a b|$(echo c); *|")
	expect.Error(t, wheel.Move(t.Context(), 5), "slots 1 to 4")
	expect.NoError(t, wheel.Close())
	expectFault(t, wheel.Move(t.Context(), 1), devices.ErrDisconnected)
}

// runs reports whether a process exists, and is not merely waiting to be reaped. One that was just killed gets time to go.
func runs(pid string) bool {
	for range 100 {
		status, err := os.ReadFile("/proc/" + pid + "/status")
		if err != nil || strings.Contains(string(status), "zombie") {
			return false
		}
		time.Sleep(10 * time.Millisecond)
	}
	return true
}

func TestNoProcessIsLeftBehind(t *testing.T) {
	for name, c := range map[string]struct {
		ending          string
		timeout, cancel time.Duration
		want            error
	}{
		"success":      {ending: "exit 0", cancel: time.Hour},
		"deadline":     {ending: "wait", timeout: time.Second, cancel: time.Hour, want: devices.ErrNoReply},
		"cancellation": {ending: "wait", cancel: time.Second, want: context.DeadlineExceeded},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			program := script(t, "trap '' TERM; sleep 100 & echo $$ $! >pids; "+c.ending, "{slot}")
			program.Timeout = c.timeout
			wheel, err := OpenWheel(WheelOptions{Program: program})
			expect.NoError(t, err)
			ctx, cancel := context.WithTimeout(t.Context(), c.cancel)
			defer cancel()
			if err := wheel.Move(ctx, 1); !errors.Is(err, c.want) {
				t.Errorf("got %v, want %v", err, c.want)
			}
			pids := strings.Fields(contents(t, program.Dir, "pids"))
			expect.Equal(t, "a process runs", slices.ContainsFunc(pids, runs), false)
		})
	}
}

func TestTheExampleCamera(t *testing.T) {
	program := script(t, `[ "$1" = 0.5 ] && printf '\2\1\4\3'`)
	for width, says := range map[string]string{"2": "", "3": "4 bytes"} {
		program.Arguments = []string{example(t, "raw-camera.sh"), width, "1", "{output}.pgm", "./my script", "{exposure}"}
		camera, err := OpenCamera(CameraOptions{Program: program})
		expect.NoError(t, err)
		frame, err := camera.Capture(t.Context(), 500*time.Millisecond)
		if says != "" {
			expectFault(t, err, devices.ErrRefused, says)
			continue
		}
		expect.NoError(t, err)
		expect.Equal(t, "pixels", [2]uint16(frame.Pix), [2]uint16{258, 772})
	}
}

func TestTheExampleLEDs(t *testing.T) {
	leds := []string{t.TempDir(), t.TempDir()}
	for _, led := range leds {
		expect.NoError(t, os.WriteFile(filepath.Join(led, "max_brightness"), []byte("255\n"), 0o600))
	}
	wheel, err := OpenWheel(WheelOptions{
		Program:        Program{Arguments: append([]string{example(t, "leds.sh"), "{slot}"}, leds...)},
		CloseArguments: append([]string{example(t, "leds.sh"), "0"}, leds...),
	})
	expect.NoError(t, err)
	lit := func() string { return contents(t, leds[0], "brightness") + " " + contents(t, leds[1], "brightness") }
	expectFault(t, wheel.Move(t.Context(), 3), devices.ErrRefused, "only 2 LEDs")
	for slot, want := range []string{"255 0", "0 255"} {
		expect.NoError(t, wheel.Move(t.Context(), slot+1))
		expect.Equal(t, "brightness", lit(), want)
	}
	expect.NoError(t, wheel.Close())
	expect.Equal(t, "brightness after closing", lit(), "0 0")
}

func TestTheExampleRadiometerAndItsUnits(t *testing.T) {
	const table = `nm=380; while [ $nm -le 780 ]; do printf '%s\t2.0e+00\r\n' $nm; nm=$((nm + 5)); done`
	program := script(t, "echo Meter 5 is ready; "+table)
	program.Arguments = []string{example(t, "printed-spectrum.sh"), "{output}.csv", "./my script"}
	open := func(program Program, unit string) *Radiometer {
		meter, err := OpenRadiometer(RadiometerOptions{Program: program, Unit: unit})
		expect.NoError(t, err)
		return meter
	}
	for unit, want := range map[string]float64{"W/(sr m2 nm)": 2, "mW/m²/sr/nm": 0.002, "µW/(cm^2·sr·nm)": 0.02} {
		meter := open(program, unit)
		spectrum, err := meter.Measure(t.Context())
		expect.NoError(t, err)
		expect.Near(t, unit, spectrum.At(555), want, 1e-12)
		_, err = meter.Measure(t.Context())
		expectFault(t, err, devices.ErrBadReply, "last spectrum again")
	}
	_, err := open(program, "").Measure(t.Context())
	expectFault(t, err, devices.ErrBadReply, "radiometer.unit")
	_, err = OpenRadiometer(RadiometerOptions{Program: program, Unit: "W/(m2 nm)"})
	expect.Error(t, err, "no unit of spectral radiance")

	// A file's own unit stands, whatever the settings say.
	declaring := func(unit string) Program {
		return script(t, `{ printf 'nm\tlamp [`+unit+`]\n'; `+table+`; } >"$1"`, "{output}.txt")
	}
	spectrum, err := open(declaring("mW/(sr m2 nm)"), "W/(sr m2 nm)").Measure(t.Context())
	expect.NoError(t, err)
	expect.Near(t, "declared", spectrum.At(555), 0.002, 1e-12)
	_, err = open(declaring("W/(m2 nm)"), "W/(sr m2 nm)").Measure(t.Context())
	expectFault(t, err, devices.ErrBadReply, "irradiance")
}
