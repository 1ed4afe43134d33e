package conformance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/radiometer"
	"github.com/tristim/tristim/devices/serial"
	"github.com/tristim/tristim/devices/sim/simserial"
	"github.com/tristim/tristim/devices/wheel"
	"github.com/tristim/tristim/devices/wheel/generic"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// subject is a driver under test.
type subject struct {
	name, driver string
	// model names the simulated instrument, if the driver's name does not.
	model   string
	isWheel bool
	generic generic.Options
	// readsBack is set if the wheel can be asked where it is.
	readsBack bool
	// jam is the error for a wheel that cannot turn or a measurement that fails, and farewell the command that leaves remote mode.
	jam      error
	farewell string
}

var subjects = []subject{
	{name: "fw102c", driver: "fw102c", isWheel: true, readsBack: true, jam: devices.ErrRefused},
	{name: "lambda", driver: "lambda", isWheel: true, jam: devices.ErrNoReply, farewell: "\xEF"},
	{name: "ifw", driver: "ifw", isWheel: true, readsBack: true, jam: devices.ErrRefused, farewell: "WEXITS\n\r"},
	{
		name: "generic", driver: "generic", isWheel: true, readsBack: true, jam: devices.ErrRefused,
		generic: generic.Options{Move: "GOTO {slot}", Done: "OK", Error: "ERR", Position: "POS?", Terminator: "\r"},
	},
	{
		name: "generic without read-back", driver: "generic", isWheel: true, jam: devices.ErrRefused,
		generic: generic.Options{Move: "GOTO {slot}\r", Done: "OK", Error: "ERR"},
	},
	{name: "cs1000", driver: "cs1000", jam: devices.ErrRefused, farewell: "RMT,0\n"},
	{name: "cs2000", driver: "cs2000", jam: devices.ErrRefused, farewell: "RMTS,0\n"},
	{name: "pr655", driver: "pr655", jam: devices.ErrRefused, farewell: "Q"},
	{name: "jeti specbos", driver: "jeti", jam: devices.ErrRefused},
	{name: "jeti spectraval", driver: "jeti", model: "spectraval", jam: devices.ErrRefused},
}

// concurrently runs subtests all at once. They spend their time waiting, so the limit on parallel tests would only slow them.
func concurrently[T any](t *testing.T, cases []T, name func(T) string, test func(*testing.T, T)) {
	var group sync.WaitGroup
	for _, c := range cases {
		group.Go(func() { t.Run(name(c), func(t *testing.T) { test(t, c) }) })
	}
	group.Wait()
}

func forEachSubject(t *testing.T, test func(*testing.T, subject)) {
	concurrently(t, subjects, func(s subject) string { return s.name }, test)
}

// world is the truth behind a simulated instrument: a wheel's slot, or the level of a light.
type world struct {
	slot, level atomic.Int64
	jammed      atomic.Bool
	// delay is how long a move or measurement takes, and begun counts them.
	delay, begun atomic.Int64
}

func (w *world) work(ctx context.Context) error {
	delay := time.Duration(w.delay.Load())
	w.begun.Add(1)
	select {
	case <-time.After(delay):
	case <-ctx.Done():
	}
	if w.jammed.Load() {
		return errors.New("jammed")
	}
	return ctx.Err()
}

func (*world) Slots() int   { return 6 }
func (*world) Close() error { return nil }

func (w *world) Move(ctx context.Context, slot int) error {
	err := w.work(ctx)
	if err == nil {
		w.slot.Store(int64(slot))
	}
	return err
}

func (w *world) Measure(ctx context.Context) (colorimetry.Spectrum, error) {
	level := int(w.level.Load())
	return colorimetry.Tabulate(colorimetry.Grid(380, 780, 1), func(nm float64) float64 { return radiance(level, nm) }), w.work(ctx)
}

func radiance(level int, nm float64) float64 { return float64(level) * 1e-3 * (2 + math.Sin(nm/30)) }

func (s subject) instrument(w *world) (*simserial.Instrument, error) {
	if s.isWheel {
		return simserial.NewWheel(s.driver, w)
	}
	return simserial.NewRadiometer(cmp.Or(s.model, s.driver), w)
}

func (s subject) open(ctx context.Context, port serial.Port, timeout time.Duration) (io.Closer, error) {
	if s.isWheel {
		return wheel.Open(ctx, s.driver, port, wheel.Options{Slots: 6, Settle: -1, Timeout: timeout, Generic: s.generic})
	}
	return radiometer.Open(ctx, s.driver, port, radiometer.Options{Timeout: timeout})
}

var errWrong = errors.New("WRONG RESULT")

// act moves to slot n, or measures a light of level n. A success that is not true of the world is errWrong.
func act(ctx context.Context, device io.Closer, w *world, n int) error {
	if wheel, ok := device.(devices.Wheel); ok {
		err := wheel.Move(ctx, n)
		if at := w.slot.Load(); err == nil && at != int64(n) {
			return fmt.Errorf("%w: the wheel is at %d, not %d", errWrong, at, n)
		}
		return err
	}
	w.level.Store(int64(n))
	spectrum, err := device.(devices.Radiometer).Measure(ctx)
	if err != nil {
		return err
	}
	return checkSpectrum(spectrum, func(nm float64) float64 { return radiance(n, nm) })
}

// checkSpectrum allows for four significant digits.
func checkSpectrum(spectrum colorimetry.Spectrum, want func(nm float64) float64) error {
	nm := spectrum.Wavelengths
	if len(nm) < 101 || len(nm) != len(spectrum.Values) || nm[0] != 380 || nm[len(nm)-1] != 780 {
		return fmt.Errorf("%w: %d values at %v", errWrong, len(spectrum.Values), nm)
	}
	for i, value := range spectrum.Values {
		if ratio := value / want(nm[i]); math.IsNaN(ratio) || math.Abs(ratio-1) > 5e-4 {
			return fmt.Errorf("%w: %g at %g nm, not %g", errWrong, value, nm[i], want(nm[i]))
		}
	}
	return nil
}

func expectKind(t *testing.T, err error, kinds ...error) {
	t.Helper()
	for _, kind := range kinds {
		if errors.Is(err, kind) {
			return
		}
	}
	t.Fatalf("got %v, want one of %v", err, kinds)
}
