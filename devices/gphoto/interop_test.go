package gphoto

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/ptpsim"
	"github.com/tristim/tristim/devices/traffic"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
)

var (
	_ devices.Camera     = (*Camera)(nil)
	_ devices.Identifier = (*Camera)(nil)
)

// hundredth is what 1/100 s stands for: 2 to the power of -20/3.
const hundredth = 9843133 * time.Nanosecond

// noiseCamera gives each exposure time its own pattern of counts, which its shutter may overrun by a factor.
type noiseCamera struct{ overrun int }

func (noiseCamera) Info() devices.CameraInfo {
	return devices.CameraInfo{Model: "Mono 1", Serial: "42"}
}
func (noiseCamera) Close() error { return nil }

func (c noiseCamera) Capture(_ context.Context, exposure time.Duration) (*devices.Frame, error) {
	exposure = time.Duration(int64(exposure) * int64(max(c.overrun, 1)))
	return &devices.Frame{Width: 101, Height: 67, Pix: pattern(exposure), Exposure: exposure, Saturation: 15000}, nil
}

func pattern(exposure time.Duration) []uint16 {
	random := rand.New(rand.NewPCG(1, uint64(exposure)))
	pix := make([]uint16, 101*67)
	for i := range pix {
		pix[i] = uint16(random.IntN(15001))
	}
	return pix
}

func serve(t *testing.T, sensor noiseCamera) (*ptpsim.Server, Options) {
	t.Helper()
	server, err := ptpsim.Start(t.Context(), sensor)
	expect.NoError(t, err)
	t.Cleanup(server.Close)
	return server, Options{Port: server.Port(), Model: ptpsim.Model}
}

func mustOpen(t *testing.T, options Options) *Camera {
	t.Helper()
	camera, err := Open(t.Context(), options)
	expect.NoError(t, err)
	return camera
}

func expectFault(t *testing.T, err, kind error, parts ...string) {
	t.Helper()
	expect.Error(t, err, parts...)
	if !errors.Is(err, kind) {
		t.Errorf("%q is not %q", err, kind)
	}
}

func expectFrame(t *testing.T, camera *Camera, asked, used time.Duration) {
	t.Helper()
	frame, err := camera.Capture(t.Context(), asked)
	expect.NoError(t, err)
	expect.Equal(t, "exposure", frame.Exposure, used)
	expect.Equal(t, "size and saturation", [3]int{frame.Width, frame.Height, int(frame.Saturation)}, [3]int{101, 67, 15000})
	expect.Equal(t, "the counts are the sensor's", slices.Equal(frame.Pix, pattern(used)), true)
}

func TestWithRealPrograms(t *testing.T) {
	for _, name := range []string{"gphoto2", "unprocessed_raw", "raw-identify"} {
		testenv.Program(t, name)
	}
	t.Setenv("HOME", t.TempDir())
	t.Setenv("XDG_CONFIG_HOME", t.TempDir())
	t.Setenv("LANGUAGE", "de")
	for name, test := range map[string]func(*testing.T){
		"frames": testFrames, "setup": testSetupFaults, "capture": testCaptureFaults,
		"controls": testControlsMoved, "overrun": testOverrun, "stale": testStalePicture, "silence": testSilence,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t)
		})
	}
}

func testFrames(t *testing.T) {
	server, options := serve(t, noiseCamera{})
	var log bytes.Buffer
	options.Aperture, options.ISO, options.Recorder = "5.6", "400", traffic.NewRecorder(&log)
	camera := mustOpen(t, options)
	expect.Equal(t, "f-number", server.Get(ptpsim.FNumber), 560)
	expect.Equal(t, "ISO", server.Get(ptpsim.ISO), 400)
	expect.Contains(t, camera.Identity(), "Mono 1 42", "f/5.6", "iso 400")

	expectFrame(t, camera, 7*time.Millisecond, time.Second/128)
	expectFrame(t, camera, time.Minute, 4*time.Second)
	server.Inject(ptpsim.LateEvent)
	expectFrame(t, camera, time.Microsecond, time.Second/2048)
	expect.Equal(t, "pictures on the card", server.Pictures(), 3)
	expect.Equal(t, "info", camera.Info(), devices.CameraInfo{
		Model: "Mono 1", Serial: "42", Width: 101, Height: 67, MinExposure: time.Second / 2048, MaxExposure: 4 * time.Second,
	})
	expect.Contains(t, log.String(), "shutterspeed=0.0080s")

	expect.NoError(t, camera.Close())
	_, err := camera.Capture(t.Context(), time.Second)
	expectFault(t, err, devices.ErrDisconnected, "closed")
}

func testSetupFaults(t *testing.T) {
	server, options := serve(t, noiseCamera{})
	refused := func(parts ...string) {
		t.Helper()
		_, err := Open(t.Context(), options)
		expectFault(t, err, devices.ErrRefused, parts...)
	}
	options.Aperture = "f/64"
	refused("f/64", "f/2.8, f/4")
	options.Aperture = "f/8"
	server.Inject(ptpsim.IgnoreSettings)
	refused(`reads "f/4", not "f/8"`)
	server.Set(ptpsim.Program, ptpsim.AperturePriority)
	refused(`mode is "A"`, "dial to M")
}

func testCaptureFaults(t *testing.T) {
	server, options := serve(t, noiseCamera{})
	camera := mustOpen(t, options)
	const exposure = 10 * time.Millisecond
	expectFrame(t, camera, exposure, hundredth)
	for _, c := range []struct {
		fault ptpsim.Fault
		kind  error
		says  string
	}{
		{ptpsim.Repeat, devices.ErrBadReply, "earlier picture"},
		{ptpsim.Truncate, devices.ErrBadReply, "damaged"},
		{ptpsim.OwnISO, devices.ErrRefused, "ISO 200, not 100"},
		{ptpsim.Unplug, devices.ErrDisconnected, "cable"},
	} {
		server.Inject(c.fault)
		_, err := camera.Capture(t.Context(), exposure)
		expectFault(t, err, c.kind, c.says, options.Port)
	}
	server.Inject(ptpsim.None)
	expectFrame(t, camera, exposure, hundredth)
	server.Set(ptpsim.Compression, ptpsim.JPEG)
	_, err := camera.Capture(t.Context(), exposure)
	expectFault(t, err, devices.ErrRefused, "JPEG", "to RAW")
	server.Close()
	_, err = camera.Capture(t.Context(), exposure)
	expectFault(t, err, devices.ErrDisconnected, "cable")
}

func testControlsMoved(t *testing.T) {
	server, options := serve(t, noiseCamera{})
	camera := mustOpen(t, options)
	server.Inject(ptpsim.IgnoreSettings)
	_, err := camera.Capture(t.Context(), time.Second)
	expectFault(t, err, devices.ErrRefused, `shutterspeed reads "0.0100s", not "1.0000s"`)
	server.Inject(ptpsim.None)
	server.Set(ptpsim.ISO, 800)
	_, err = camera.Capture(t.Context(), time.Second)
	expectFault(t, err, devices.ErrRefused, `iso reads "800", not "100"`)
	server.Set(ptpsim.Program, ptpsim.AperturePriority)
	_, err = camera.Capture(t.Context(), 2*time.Second)
	expectFault(t, err, devices.ErrRefused, "cannot set shutterspeed", "dial to M")
}

// testStalePicture offers a picture that the driver has not seen, with the very exposure that it asks for.
func testStalePicture(t *testing.T) {
	server, options := serve(t, noiseCamera{})
	expectFrame(t, mustOpen(t, options), 10*time.Millisecond, hundredth)
	server.Inject(ptpsim.OldThenNew)
	var log bytes.Buffer
	options.Recorder = traffic.NewRecorder(&log)
	expectFrame(t, mustOpen(t, options), 10*time.Millisecond, hundredth)
	events, err := traffic.Read(&log, "camera")
	expect.NoError(t, err)
	expect.Contains(t, string(events[len(events)-1].Data), "New file is in location /store_00010001/IMG_0002.DNG")
	expect.Equal(t, "pictures on the card", server.Pictures(), 2)
}

func testOverrun(t *testing.T) {
	_, options := serve(t, noiseCamera{overrun: 2})
	_, err := mustOpen(t, options).Capture(t.Context(), 10*time.Millisecond)
	expectFault(t, err, devices.ErrBadReply, "ms, not 10ms", "bracketing")
}

func testSilence(t *testing.T) {
	server, options := serve(t, noiseCamera{})
	camera := mustOpen(t, options)
	// gphoto2 also falls silent when a standard PTP camera refuses a capture.
	for fault, says := range map[ptpsim.Fault]string{ptpsim.Silent: "power-off", ptpsim.CardFull: "card has room"} {
		server.Inject(fault)
		ctx, cancel := context.WithTimeout(t.Context(), 700*time.Millisecond)
		_, err := camera.Capture(ctx, 10*time.Millisecond)
		cancel()
		expectFault(t, err, devices.ErrNoReply, says)
	}
	server.Inject(ptpsim.None)
	expectFrame(t, camera, 10*time.Millisecond, hundredth)
}
