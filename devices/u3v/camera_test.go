package u3v

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/devices/sim/simu3v"
	"github.com/tristim/tristim/devices/traffic"
	"github.com/tristim/tristim/devices/usb"
	"github.com/tristim/tristim/internal/expect"
)

var (
	_ devices.Camera     = (*Camera)(nil)
	_ devices.Identifier = (*Camera)(nil)
)

func TestEveryFormatGivesTheSensorsCounts(t *testing.T) {
	for name, shift := range map[string]int{
		"": 0, "Mono8": -6, "Mono10": -4, "Mono10p": -4, "Mono10Packed": -4,
		"Mono12": -2, "Mono12p": -2, "Mono12Packed": -2, "Mono14": 0, "Mono16": 2,
	} {
		for _, width := range []int{64, 37} {
			t.Run(fmt.Sprint(name, "/", width), func(t *testing.T) {
				frame := newBench(t, width, 67, simu3v.Options{}, Options{PixelFormat: name}).expectFrame(t, time.Millisecond, shift)
				expect.Equal(t, "saturation", frame.Saturation, slices.Max(frame.Pix))
			})
		}
	}
}

func TestCamerasThatDiffer(t *testing.T) {
	for _, quirks := range []simu3v.Options{
		{Zipped: true}, {Alignment: 4}, {Alignment: 4096}, {PendingAcks: true}, {LateExposure: true}, {NoClock: true},
	} {
		t.Run(fmt.Sprintf("%+v", quirks), func(t *testing.T) {
			b := newBench(t, 50, 31, quirks, Options{})
			for _, exposure := range []time.Duration{time.Millisecond, time.Millisecond, 7 * time.Second, 33 * time.Microsecond} {
				b.expectFrame(t, exposure, 0)
			}
		})
	}
}

func TestFramesOfSeveralTransfers(t *testing.T) {
	for _, height := range []int{512, 1025, 4700} {
		newBench(t, 1024, height, simu3v.Options{}, Options{}).expectFrame(t, time.Millisecond, 0)
	}
}

func TestMono16FilledFromTheBottom(t *testing.T) {
	b := newBench(t, 64, 48, simu3v.Options{LowMono16: true}, Options{PixelFormat: "Mono16"})
	expect.Equal(t, "saturation", b.expectFrame(t, time.Millisecond, 0).Saturation, 16383)
}

func TestGainAndBlackLevelReachThePixels(t *testing.T) {
	black := 100.0
	b := newBench(t, 8, 8, simu3v.Options{}, Options{Gain: 20, BlackLevel: &black})
	frame, err := b.Capture(t.Context(), time.Millisecond)
	expect.NoError(t, err)
	expect.Equal(t, "first pixel", frame.Pix[0], 10*1000+100)
	expect.Equal(t, "identity", b.Identity(), "tristim Bench, serial 42, version 1.0, Mono14, gain 20 dB")
	expect.Equal(t, "info", b.Info(), b.sensor.Info())
}

func TestFailedOpenReleasesTheDevice(t *testing.T) {
	device := simu3v.New(&sensor{width: 8, height: 8}, simu3v.Options{})
	_, err := Open(t.Context(), device, Options{PixelFormat: "RGB8"})
	expect.Error(t, err, "USB camera Bench", "RGB8")
	expect.Equal(t, "in use", device.InUse(), false)
}

func TestOpenAfterAKilledProgram(t *testing.T) {
	b := newBench(t, 40, 30, simu3v.Options{}, Options{})
	b.device.Inject(simu3v.ExtraFrame, 2)
	b.expectFrame(t, time.Millisecond, 0)
	var err error
	b.Camera, err = Open(t.Context(), b.device, Options{PixelFormat: "Mono12p"})
	expect.NoError(t, err)
	b.expectFrame(t, time.Millisecond, -2)
}

func TestExposureOutOfRange(t *testing.T) {
	b := newBench(t, 8, 8, simu3v.Options{}, Options{})
	for _, exposure := range []time.Duration{0, -1, time.Hour} {
		_, err := b.Capture(t.Context(), exposure)
		expect.Error(t, err, "USB camera Bench", "exposure")
	}
	b.expectFrame(t, time.Millisecond, 0)
}

func TestTheSimulatedRigArrivesUnchanged(t *testing.T) {
	camera := func() devices.Camera {
		rig, err := sim.New(sim.Options{Width: 320, Height: 240})
		expect.NoError(t, err)
		return rig.Camera()
	}
	driver, err := Open(t.Context(), simu3v.New(camera(), simu3v.Options{}), Options{})
	expect.NoError(t, err)
	defer driver.Close()
	got, err := driver.Capture(t.Context(), 20*time.Millisecond)
	expect.NoError(t, err)

	twin := camera()
	_, err = twin.Capture(t.Context(), 20*time.Millisecond)
	expect.NoError(t, err)
	want, err := twin.Capture(t.Context(), 20*time.Millisecond)
	expect.NoError(t, err)
	expect.Equal(t, "same as the twin's second frame", slices.Equal(got.Pix, want.Pix), true)
	expect.Equal(t, "saturation", got.Saturation, want.Saturation)
}

// interrupter cancels a context after a number of transfers.
type interrupter struct {
	usb.Device
	left   int
	cancel context.CancelFunc
}

func (i *interrupter) Bulk(ctx context.Context, endpoint uint8, data []byte) (int, error) {
	if i.left--; i.left == 0 {
		i.cancel()
	}
	return i.Device.Bulk(ctx, endpoint, data)
}

func TestCancellingAtAnyTransferLeavesTheCameraUsable(t *testing.T) {
	for transfers := 1; ; transfers++ {
		b := newBench(t, 8, 8, simu3v.Options{LateExposure: true}, Options{})
		b.expectFrame(t, time.Millisecond, 0)
		ctx, cancel := context.WithCancel(t.Context())
		b.control.dev = &interrupter{b.device, transfers, cancel}
		_, err := b.Capture(ctx, 2*time.Millisecond)
		cancel()
		if err == nil {
			return
		}
		expect.Equal(t, "cancelled", errors.Is(err, context.Canceled), true)
		b.expectFrame(t, time.Duration(1+transfers%2)*time.Millisecond, 0)
		expect.NoError(t, b.Close())
		expect.Equal(t, "in use", b.device.InUse(), false)
	}
}

func TestRecordedTrafficPlaysBack(t *testing.T) {
	run := func(dev usb.Device, exposure time.Duration) (*devices.Frame, error) {
		camera, err := Open(t.Context(), dev, Options{})
		expect.NoError(t, err)
		frame, err := camera.Capture(t.Context(), exposure)
		return frame, errors.Join(err, camera.Close())
	}
	var log bytes.Buffer
	s := &sensor{width: 40, height: 30}
	device := simu3v.New(s, simu3v.Options{Zipped: true})
	device.Inject(simu3v.ShortFrame, 1)
	_, err := run(usb.Record(device, traffic.NewRecorder(&log), "camera"), time.Millisecond)
	expect.NoError(t, err)
	events, err := traffic.Read(&log, "camera")
	expect.NoError(t, err)

	frame, err := run(usb.Play(events), time.Millisecond)
	expect.NoError(t, err)
	expect.Equal(t, "same pixels", slices.Equal(frame.Pix, s.picture(time.Millisecond)), true)
	_, err = run(usb.Play(events), time.Second)
	expect.Error(t, err, "playback", "where the log has")
}

func BenchmarkCapture13Megapixels(b *testing.B) {
	for _, name := range []string{"Mono14", "Mono12p"} {
		b.Run(name, func(b *testing.B) {
			camera := newBench(b, 4368, 2912, simu3v.Options{}, Options{PixelFormat: name})
			_, err := camera.Capture(b.Context(), time.Millisecond)
			expect.NoError(b, err)
			b.ReportAllocs()
			for b.Loop() {
				_, err := camera.Capture(b.Context(), time.Millisecond)
				expect.NoError(b, err)
			}
		})
	}
}
