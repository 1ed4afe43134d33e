package u3v

import (
	"errors"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/sim/simu3v"
	"github.com/tristim/tristim/internal/expect"
)

// faults lists what each fault must come to if it lasts; nil means a right frame all the same.
var faults = []struct {
	name    string
	fault   simu3v.Fault
	lasting error
}{
	{"silence", simu3v.Silence, devices.ErrNoReply},
	{"garbage", simu3v.Garbage, devices.ErrBadReply},
	{"error status", simu3v.ErrorStatus, devices.ErrRefused},
	{"old ack", simu3v.OldAck, nil},
	{"lost ack", simu3v.LostAck, devices.ErrNoReply},
	{"endless pending", simu3v.EndlessPending, devices.ErrNoReply},
	{"no frame", simu3v.NoFrame, devices.ErrNoReply},
	{"garbage frame", simu3v.GarbageFrame, devices.ErrBadReply},
	{"short frame", simu3v.ShortFrame, devices.ErrBadReply},
	{"stale frame", simu3v.StaleFrame, devices.ErrBadReply},
	{"repeated frame", simu3v.RepeatedFrame, nil},
	{"extra frame", simu3v.ExtraFrame, nil},
	{"discarded data", simu3v.DiscardedData, devices.ErrRefused},
	{"mixed blocks", simu3v.MixedBlocks, devices.ErrBadReply},
	{"stalled stream", simu3v.StalledStream, devices.ErrRefused},
}

func expectKind(t *testing.T, err, kind error) {
	t.Helper()
	expect.Error(t, err, "USB camera")
	if !errors.Is(err, kind) {
		t.Fatalf("got %q, want a kind of %q", err, kind)
	}
}

// The tests run on synctest's clock, so time-outs cost nothing and a hang is a deadlock.
func TestFaultsEndInRecoveryOrANamedError(t *testing.T) {
	for _, f := range faults {
		for _, noClock := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s, no clock %v", f.name, noClock), func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					b := newBench(t, 40, 30, simu3v.Options{NoClock: noClock}, Options{})
					b.expectFrame(t, time.Millisecond, 0)
					b.device.Inject(f.fault, 1)
					b.expectFrame(t, time.Millisecond, 0)
					b.expectFrame(t, time.Millisecond, 0)

					b.device.Inject(f.fault, 1000)
					// Without a clock, the second attempt accepts the frame of the first, which was exposed after the call.
					if f.lasting == nil || noClock && f.fault == simu3v.StaleFrame {
						b.expectFrame(t, time.Millisecond, 0)
					} else {
						start := time.Now()
						_, err := b.Capture(t.Context(), time.Millisecond)
						expectKind(t, err, f.lasting)
						expect.AtMost(t, "seconds", time.Since(start).Seconds(), 20)
					}
					b.device.Inject(f.fault, 0)
					b.expectFrame(t, time.Millisecond, 0)
				})
			})
		}
	}
}

func TestFaultsWhileOpening(t *testing.T) {
	for _, f := range faults[:3] {
		synctest.Test(t, func(t *testing.T) {
			device := simu3v.New(&sensor{width: 8, height: 8}, simu3v.Options{})
			device.Inject(f.fault, 1000)
			_, err := Open(t.Context(), device, Options{})
			expectKind(t, err, f.lasting)
			expect.Equal(t, "in use", device.InUse(), false)
		})
	}
}

func TestUnplugging(t *testing.T) {
	b := newBench(t, 8, 8, simu3v.Options{}, Options{})
	b.device.Inject(simu3v.UnplugInFrame, 1)
	for range 2 {
		_, err := b.Capture(t.Context(), time.Millisecond)
		expectKind(t, err, devices.ErrDisconnected)
	}
	_, err := Open(t.Context(), b.device, Options{})
	expectKind(t, err, devices.ErrDisconnected)
}

func TestTheDeadlineGrowsWithTheExposure(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBench(t, 8, 8, simu3v.Options{LateExposure: true}, Options{})
		b.sensor.slow = true
		for _, exposure := range []time.Duration{time.Minute, time.Millisecond} {
			start := time.Now()
			b.expectFrame(t, exposure, 0)
			expect.Near(t, "seconds", time.Since(start).Seconds(), 60+exposure.Seconds(), 0.1)
		}
	})
}

func TestCamerasThatNeedPatience(t *testing.T) {
	for _, quirks := range []simu3v.Options{
		{StartTime: 2 * time.Millisecond}, {StartTime: 2 * time.Millisecond, NoClock: true}, {StartTime: 500 * time.Millisecond},
		{FrameTick: 8 * time.Nanosecond}, {LittleMemory: true},
	} {
		t.Run(fmt.Sprintf("%+v", quirks), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				b := newBench(t, 40, 30, quirks, Options{})
				b.expectFrame(t, time.Millisecond, 0)
				b.device.Inject(simu3v.ExtraFrame, 1)
				b.expectFrame(t, time.Millisecond, 0)
				b.expectFrame(t, time.Millisecond, 0)
			})
		})
	}
}
