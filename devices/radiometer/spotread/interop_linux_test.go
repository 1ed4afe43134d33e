package spotread

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/radiometer/jeti"
	"github.com/tristim/tristim/devices/sim/simserial"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
)

// lamp is illuminant F11, whose narrow lines show any slip in wavelength, at a level. At 0 it cannot be measured.
type lamp struct{ level atomic.Int64 }

func (l *lamp) Measure(context.Context) (colorimetry.Spectrum, error) {
	level := float64(l.level.Load())
	light, err := colorimetry.Illuminant("F11")
	if level == 0 {
		err = errors.New("too bright")
	}
	return colorimetry.Tabulate(colorimetry.Grid(380, 780, 1), func(nm float64) float64 { return level * 1e-4 * light.At(nm) }), err
}

func (*lamp) Close() error { return nil }

func TestRealSpotreadOnASpecbos(t *testing.T)    { agreesWithJETI(t, "specbos") }
func TestRealSpotreadOnASpectraval(t *testing.T) { agreesWithJETI(t, "spectraval") }

func agreesWithJETI(t *testing.T, model string) {
	testenv.Program(t, "spotread")
	t.Parallel()
	if !testenv.Confined(t) {
		return
	}
	var light lamp
	light.level.Store(1)
	instrument, err := simserial.NewRadiometer(model, &light)
	expect.NoError(t, err)
	// A wheel comes first in spotread's list, and must hear nothing. The instrument is named by a link, as in /dev/serial/by-id.
	var heard atomic.Int64
	wheel := testenv.Terminal(t, func(_ context.Context, line io.ReadWriter) error {
		n, err := line.Read(make([]byte, 100))
		heard.Add(int64(n))
		return err
	})
	link := t.TempDir() + "/usb-JETI"
	expect.NoError(t, errors.Join(os.Symlink(wheel, "/dev/ttyUSB0"), os.Symlink(testenv.Terminal(t, instrument.Serve), "/dev/ttyUSB1"),
		os.Symlink("/dev/ttyUSB1", link)))

	meter, err := Open(t.Context(), Options{Port: link})
	expect.NoError(t, err)
	t.Log(meter.Identity())
	expect.Contains(t, meter.Identity(), "JETI", "1000001")
	_, err = meter.Measure(t.Context())
	expect.NoError(t, err)
	light.level.Store(0)
	_, err = meter.Measure(t.Context())
	expectFault(t, err, devices.ErrRefused, "Overexposure")
	light.level.Store(3)
	theirs, err := meter.Measure(t.Context())
	expect.NoError(t, err)
	expect.NoError(t, meter.Close())
	expect.Equal(t, "bytes sent to the wheel", heard.Load(), 0)
	if pid, err := syscall.Wait4(-1, nil, syscall.WNOHANG, nil); !errors.Is(err, syscall.ECHILD) {
		t.Errorf("a process is left (%d, %v)", pid, err)
	}

	port, err := simserial.Radiometer(model, &light)
	expect.NoError(t, err)
	direct, err := jeti.Open(t.Context(), port, jeti.Options{})
	expect.NoError(t, err)
	defer direct.Close()
	ours, err := direct.Measure(t.Context())
	expect.NoError(t, err)
	truth, err := light.Measure(t.Context())
	expect.NoError(t, err)
	expect.AllNear(t, "wavelengths", theirs.Wavelengths, ours.Wavelengths, 1e-9)
	for name, other := range map[string]colorimetry.Spectrum{"jeti": ours, "the lamp": truth} {
		worst := 0.0
		for i, value := range other.Values {
			worst = max(worst, math.Abs(theirs.Values[i]/value-1))
		}
		expect.AtMost(t, fmt.Sprint("greatest relative difference from ", name), worst, 1e-5)
	}
}
