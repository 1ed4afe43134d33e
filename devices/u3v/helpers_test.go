package u3v

import (
	"context"
	"encoding/hex"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/sim/simu3v"
	"github.com/tristim/tristim/internal/expect"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func unhex(t testing.TB, text string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	expect.NoError(t, err)
	return data
}

// sensor makes 14-bit pictures that give away their scene and their exposure. A quarter of the pixels clip.
type sensor struct {
	width, height int
	scene         atomic.Int64
	// slow makes an exposure take its time.
	slow bool
}

func (s *sensor) Info() devices.CameraInfo {
	return devices.CameraInfo{
		Model: "Bench", Serial: "42", Width: s.width, Height: s.height, MinExposure: 20 * time.Microsecond, MaxExposure: time.Minute,
	}
}

func (s *sensor) picture(exposure time.Duration) []uint16 {
	pix, offset := make([]uint16, s.width*s.height), 1009*int(s.scene.Load())+int(exposure.Microseconds())
	for i := range pix {
		pix[i] = uint16(min((i*7919+offset)%21841, 16383))
	}
	return pix
}

func (s *sensor) Capture(_ context.Context, exposure time.Duration) (*devices.Frame, error) {
	if s.slow {
		time.Sleep(exposure)
	}
	return &devices.Frame{Width: s.width, Height: s.height, Pix: s.picture(exposure), Exposure: exposure, Saturation: 16383}, nil
}

func (*sensor) Close() error { return nil }

// bench is the driver on a simulated camera.
type bench struct {
	*Camera
	sensor *sensor
	device *simu3v.Camera
}

func newBench(t testing.TB, width, height int, quirks simu3v.Options, options Options) bench {
	t.Helper()
	s := &sensor{width: width, height: height}
	device := simu3v.New(s, quirks)
	camera, err := Open(t.Context(), device, options)
	expect.NoError(t, err)
	t.Cleanup(func() {
		expect.NoError(t, camera.Close())
	})
	return bench{camera, s, device}
}

// expectFrame changes the scene and checks that a capture shows it, in counts multiplied by 2^shift.
func (b bench) expectFrame(t *testing.T, exposure time.Duration, shift int) *devices.Frame {
	t.Helper()
	b.sensor.scene.Add(1)
	frame, err := b.Capture(t.Context(), exposure)
	expect.NoError(t, err)
	expect.Equal(t, "exposure", frame.Exposure, exposure)
	expect.Equal(t, "size", [3]int{frame.Width, frame.Height, len(frame.Pix)}, [3]int{b.sensor.width, b.sensor.height, b.sensor.width * b.sensor.height})
	for i, count := range b.sensor.picture(exposure) {
		if want := count << max(shift, 0) >> max(-shift, 0); frame.Pix[i] != want {
			t.Fatalf("pixel %d is %d, want %d", i, frame.Pix[i], want)
		}
	}
	return frame
}
