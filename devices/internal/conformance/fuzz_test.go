package conformance

import (
	"math"
	"slices"
	"testing"
	"testing/synctest"

	"github.com/tristim/tristim/devices"
)

// FuzzReplies replaces one reply of a transcript. Time is simulated, so time-outs cost nothing.
func FuzzReplies(f *testing.F) {
	for i, c := range transcripts {
		for j := 1; j < len(c.talk); j += 2 {
			f.Add(uint8(i), uint8(j/2), c.talk[j][:len(c.talk[j])/2]+"\r\n")
		}
		for _, reply := range []string{"OK,\n", "OK,1e300\nOK\n", ",\n", "Inf,-Inf\n", "ER\n", "\x00> "} {
			f.Add(uint8(i), uint8(1), reply)
		}
	}
	f.Fuzz(func(t *testing.T, which, turn uint8, reply string) {
		c := transcripts[int(which)%len(transcripts)]
		talk := slices.Clone(c.talk)
		talk[int(turn)%(len(talk)/2)*2+1] = reply
		synctest.Test(t, func(t *testing.T) { survive(t, c, talk) })
	})
}

// survive requires a named error or a whole, finite spectrum.
func survive(t *testing.T, c transcript, talk []string) {
	named := []error{nil, devices.ErrNoReply, devices.ErrBadReply, devices.ErrRefused, devices.ErrDisconnected}
	device, err := c.open(t.Context(), play(talk), 0)
	expectKind(t, err, named...)
	if err != nil {
		return
	}
	defer device.Close()
	radiometer, ok := device.(devices.Radiometer)
	if !ok {
		expectKind(t, use(t.Context(), device), named...)
		return
	}
	spectrum, err := radiometer.Measure(t.Context())
	expectKind(t, err, named...)
	notFinite := func(value float64) bool { return math.IsNaN(value) || math.IsInf(value, 0) }
	if n := len(spectrum.Values); err == nil && (n < 101 || n != len(spectrum.Wavelengths) || slices.ContainsFunc(spectrum.Values, notFinite)) {
		t.Errorf("accepted %v", spectrum)
	}
}
