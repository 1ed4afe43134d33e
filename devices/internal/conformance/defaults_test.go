package conformance

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/radiometer"
	"github.com/tristim/tristim/devices/serial"
	"github.com/tristim/tristim/devices/sim/simserial"
	"github.com/tristim/tristim/devices/wheel"
	"github.com/tristim/tristim/devices/wheel/generic"
	"github.com/tristim/tristim/internal/expect"
)

// deaf is a port with nothing on it.
type deaf struct{ serial.Port }

func (deaf) Write(data []byte) (int, error) { return len(data), nil }

func TestSilenceFailsSoonByDefault(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject) {
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			device, err := s.open(t.Context(), deaf{serial.Play(nil)}, 0)
			if err == nil {
				err = use(t.Context(), device)
				expect.NoError(t, device.Close())
			}
			expectKind(t, err, devices.ErrNoReply)
			expect.AtMost(t, "simulated seconds", time.Since(start).Seconds(), 16)
		})
	})
}

func TestWheelsSettle(t *testing.T) {
	for _, s := range subjects[:4] {
		synctest.Test(t, func(t *testing.T) {
			port, err := simserial.Wheel(s.driver, &world{})
			expect.NoError(t, err)
			device, err := wheel.Open(t.Context(), s.driver, port, wheel.Options{Slots: 6, Settle: time.Minute, Generic: s.generic})
			expect.NoError(t, err)
			defer device.Close()
			start := time.Now()
			expect.NoError(t, device.Move(t.Context(), 2))
			expect.Near(t, s.name+": simulated seconds", time.Since(start).Seconds(), 60, 0.5)
		})
	}
}

func TestBadOptions(t *testing.T) {
	for _, c := range []struct {
		driver, want string
		options      wheel.Options
	}{
		{"fw103", "fw102c, generic, ifw, lambda", wheel.Options{}},
		{"fw102c", "not 2", wheel.Options{Speed: new(2)}},
		{"lambda", "not 8", wheel.Options{Speed: new(8)}},
		{"lambda", "has 10", wheel.Options{Slots: 11}},
		{"generic", "{slot}", wheel.Options{Slots: 4, Generic: generic.Options{Move: "GO", Done: "OK"}}},
		{"generic", "set done", wheel.Options{Slots: 4, Generic: generic.Options{Move: "{slot}"}}},
		{"generic", "number of slots", wheel.Options{Generic: generic.Options{Move: "{slot}", Done: "OK"}}},
		{"generic", "double quotes", wheel.Options{Slots: 4, Generic: generic.Options{Move: `{slot}\r`, Done: "OK"}}},
	} {
		_, err := wheel.Open(t.Context(), c.driver, serial.Play(nil), c.options)
		expect.Error(t, err, c.want)
	}
	_, err := radiometer.Baud("cs3000")
	expect.Error(t, err, "cs1000, cs2000, jeti, pr655")
}
