//go:build unix

package spotread

import (
	"context"
	"errors"
	"os"
	"path/filepath"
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

// standInStart lists two instruments, and defines the pieces of a dialogue. A flat 1 mW is 72.98 cd/m².
const standInStart = `#!/bin/sh
if [ "$1" = "-?" ]; then
	printf "usage\n    1 = '/dev/ttyS0'\n    2 = '/dev/bus/usb/001/004 (X-Rite i1 Pro 2)'\n" >&2
	exit 1
fi
[ "$* $ARGYLL_NOT_INTERACTIVE" = "-v -e -s -c 2 1" ] || exit 9
case ";$ARGYLL_EXCLUDE_SERIAL_SCAN;" in *";/dev/wheel;"*) ;; *) exit 8 ;; esac
ask() { printf '%b' "$1"; read -r key || exit; [ "$key" != q ] || exit 0; }
ready() { ask '\nPlace instrument on spot to be measured,\nHit ESC or Q to exit, instrument switch or any other key to take a reading: '; }
calibrate() {
	ask '\nSpot read needs a calibration before continuing\n\nPlace the instrument on its reflective white reference,\n'\
' and then hit any key to continue,\n or hit Esc or Q to abort: '
	echo Calibration complete
}
result() { printf ' Result is XYZ: 1 %s 1, D50 Lab: 1 0 0\n' "$1"; }
spectrum() {
	printf '\nSpectrum from 380.000 to 730.000 nm in 36 steps\n'
	i=1; while [ $i -lt 36 ]; do printf '%s, ' "$1"; i=$((i + 1)); done
	printf '%s\nPeak value 1 at (aprox.) 380 nm\n' "$1"
}
reading() { spectrum "$1"; result $((73 * $1)); }
`

// standIn returns options that run a script, by its path, in place of spotread.
func standIn(t *testing.T, script string) Options {
	dir := t.TempDir()
	usual := usbFolder
	usbFolder = dir
	t.Cleanup(func() { usbFolder = usual })
	program := filepath.Join(dir, "stand-in")
	expect.NoError(t, os.WriteFile(program, []byte(standInStart+script+"\n"), 0o700))
	return Options{Command: []string{program}, OtherPorts: []string{"/dev/wheel"}, Timeout: 5 * time.Second}
}

func start(t *testing.T, options Options) *Radiometer {
	t.Helper()
	meter, err := Open(t.Context(), options)
	expect.NoError(t, err)
	t.Cleanup(func() { expect.NoError(t, meter.Close()) })
	return meter
}

func expectReading(t *testing.T, meter *Radiometer, milliwatts float64) {
	t.Helper()
	spectrum, err := meter.Measure(t.Context())
	expect.NoError(t, err)
	expect.Equal(t, "range", [3]float64{spectrum.Wavelengths[0], spectrum.Wavelengths[1], spectrum.Wavelengths[35]}, [3]float64{380, 390, 730})
	expect.Near(t, "radiance", spectrum.Values[7], milliwatts/1000, 1e-12)
}

func TestCalibrationGoesToTheOperator(t *testing.T) {
	options := standIn(t, "calibrate; ready; reading 1; ready; calibrate; ready; reading 2; ready")
	var asked []string
	var answer error
	options.Prompt = func(_ context.Context, text string) error {
		asked = append(asked, text)
		return answer
	}
	meter := start(t, options)
	expect.Contains(t, meter.Identity(), "i1 Pro 2")
	expect.Equal(t, "requests on opening", len(asked), 0)
	answer = errors.New("declined")
	_, err := meter.Measure(t.Context())
	expectFault(t, err, answer)
	answer = nil
	expectReading(t, meter, 1)
	expectReading(t, meter, 2) // The calibration has lapsed meanwhile.
	const calibrate = "The radiometer needs calibrating. Place the instrument on its reflective white reference.\n"
	const aim = "The radiometer is calibrated. Set it to measure, and aim it as before.\n"
	expect.Equal(t, "requests", strings.Join(asked, "\n")+"\n", calibrate+calibrate+aim+calibrate+aim)

	expectReading(t, start(t, standIn(t, "ready; echo Calibration complete; ready; reading 3; ready")), 3)
	_, err = start(t, standIn(t, "calibrate; ready; reading 1; ready")).Measure(t.Context())
	expect.Error(t, err, "nobody is there", "white reference")
}

func TestAnEarlierReadingIsNeverReturned(t *testing.T) {
	meter := start(t, standIn(t, "ready; sleep 0.5; reading 1; ready; reading 2; "+
		"printf 'to take a reading: '; sleep 0.3; reading 3; ready; reading 4; ready"))
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	_, err := meter.Measure(ctx)
	expectFault(t, err, context.DeadlineExceeded)
	expectReading(t, meter, 2)
	for !meter.dialogue.hasNews() { // until its own button has been pressed
		time.Sleep(10 * time.Millisecond)
	}
	expectReading(t, meter, 4)
}

func TestFaults(t *testing.T) {
	for _, c := range []struct {
		script string
		kind   error
		says   string
	}{
		{script: "exit 0", kind: devices.ErrDisconnected, says: "has ended"},
		{script: "echo 'Error - Communications failure' >&2; exit 1", kind: devices.ErrDisconnected, says: "Communications failure"},
		{script: "trap '' TERM; sleep 60", kind: devices.ErrNoReply},
		{script: "echo 'the sensor being in the wrong position'; ready", kind: devices.ErrRefused, says: "wrong position"},
		{script: "result 73; ready", kind: devices.ErrRefused, says: "colorimeter"},
		{script: "spectrum 1000; result 73; ready", kind: devices.ErrBadReply, says: "other units"},
		{script: "spectrum 1 | sed 's/36/37/'; result 73; ready", kind: devices.ErrBadReply, says: "36 values"},
		{script: "spectrum nan; result 73; ready", kind: devices.ErrBadReply, says: "nan"},
	} {
		options := standIn(t, "ready; "+c.script)
		options.Timeout = 2 * time.Second
		_, err := start(t, options).Measure(t.Context())
		expectFault(t, err, c.kind, "spotread", c.says)
	}
}

func TestRefusalsToStart(t *testing.T) {
	refusal := func(change func(*Options)) error {
		options := standIn(t, "ready")
		change(&options)
		_, err := Open(t.Context(), options)
		return err
	}
	expect.Error(t, refusal(func(o *Options) { o.Command = append(o.Command, "-a") }), "-H, -N, -p")
	expectFault(t, refusal(func(o *Options) { o.Port = "ColorMunki" }), devices.ErrDisconnected, "i1 Pro 2")
	expectFault(t, refusal(func(o *Options) { o.Command[0] += "-missing" }), devices.ErrDisconnected, "ArgyllCMS")
	expectFault(t, refusal(func(*Options) { usbFolder = t.TempDir() }), devices.ErrDisconnected, "every device in /dev")
}
