package indi

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/sim/simserial"
	"github.com/tristim/tristim/devices/traffic"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/internal/testenv/inditest"
)

func confinedWithINDI(t *testing.T) bool {
	testenv.Program(t, "indiserver")
	t.Parallel()
	return testenv.Confined(t)
}

// expectNoChildren relies on the confined test being the parent of every orphan too.
func expectNoChildren(t *testing.T) {
	t.Helper()
	if pid, err := syscall.Wait4(-1, nil, syscall.WNOHANG, nil); !errors.Is(err, syscall.ECHILD) {
		t.Errorf("a process is left (%d, %v)", pid, err)
	}
}

func expectFrame(t *testing.T, camera *Camera, frames inditest.Frames, seed uint64, exposure time.Duration) {
	t.Helper()
	pix := noise(seed, 322*241)
	expect.NoError(t, frames.Put(322, 241, pix))
	frame, err := camera.Capture(t.Context(), exposure)
	expect.NoError(t, err)
	expect.Equal(t, "the pixels are the file's", slices.Equal(frame.Pix, pix), true)
	expect.Equal(t, "size", [2]int{frame.Width, frame.Height}, [2]int{322, 241})
	expect.Equal(t, "exposure", frame.Exposure, exposure)
}

func cancelledSoon(t *testing.T) context.Context {
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(150*time.Millisecond, cancel)
	return ctx
}

func TestCameraThroughTheRealServer(t *testing.T) {
	if !confinedWithINDI(t) {
		return
	}
	kill := inditest.Serve(t, "indi_simulator_ccd", "indi_simulator_wheel")
	other, err := net.Dial("tcp", inditest.Address)
	expect.NoError(t, err)
	defer other.Close()
	fmt.Fprintln(other, `<getProperties version="1.7"/>`)
	otherSets := func(kind, property, member, value string) {
		fmt.Fprintf(other, `<new%sVector device="CCD Simulator" name=%q><one%[1]s name=%[3]q>%s</one%[1]s></new%[1]sVector>`,
			kind, property, member, value)
	}
	frames := inditest.NewFrames(t)
	var log bytes.Buffer
	options := CameraOptions{Options: Options{Server: "127.0.0.1", Recorder: traffic.NewRecorder(&log)}}
	for set, says := range map[string]string{"CCD_GAIN.GAIN=1e6": "CCD_GAIN", "CCD_GAIN.GAINS=1": "has no", "CCD_GAIN.GAIN=high": "number"} {
		options.Set = []string{set}
		options.Device = "ccd simulator"
		_, err = OpenCamera(t.Context(), options)
		expect.Error(t, err, says)
	}

	// Another program has left it connected, binned, and saving its frames on the server.
	otherSets("Switch", "CONNECTION", "CONNECT", "On")
	otherSets("Switch", "UPLOAD_MODE", "UPLOAD_LOCAL", "On")
	otherSets("Switch", "CCD_COMPRESSION", "INDI_ENABLED", "On")
	otherSets("Switch", "CCD_FRAME_TYPE", "FRAME_BIAS", "On")
	otherSets("Number", "CCD_BINNING", "HOR_BIN", "2")
	options.Set = append(frames.Settings(), "CCD_GAIN.GAIN=12")
	options.Device = ""
	camera, err := OpenCamera(t.Context(), options)
	expect.NoError(t, err)
	expect.Contains(t, camera.Identity(), "CCD Simulator", "indi_simulator_ccd", "gain 12")
	expect.Equal(t, "shortest", camera.Info().MinExposure, 10*time.Millisecond)
	expectFrame(t, camera, frames, 1, 10*time.Millisecond)
	expect.Equal(t, "warnings of an inferred saturation", len(camera.Warnings()), 1)
	_, err = camera.Capture(t.Context(), 10*time.Millisecond)
	expectFault(t, err, devices.ErrBadReply, "earlier picture")

	// Neither another client's picture nor a cancelled one, though of the same exposure, is taken for the new one.
	otherSets("Number", "CCD_EXPOSURE", "CCD_EXPOSURE_VALUE", "0.4")
	time.Sleep(150 * time.Millisecond)
	start := time.Now()
	expectFrame(t, camera, frames, 2, 400*time.Millisecond)
	expect.AtMost(t, "the exposure, against the time taken", 0.4, time.Since(start).Seconds())
	_, err = camera.Capture(cancelledSoon(t), time.Hour)
	expectFault(t, err, context.Canceled)
	expectFrame(t, camera, frames, 3, 20*time.Millisecond)

	expect.NoError(t, os.Remove(string(frames)+"/frame.fits"))
	_, err = camera.Capture(t.Context(), 10*time.Millisecond)
	expectFault(t, err, devices.ErrRefused, "CCD_EXPOSURE")
	expectFrame(t, camera, frames, 4, 10*time.Millisecond)

	otherSets("Number", "CCD_GAIN", "GAIN", "50")
	_, err = camera.Capture(t.Context(), 300*time.Millisecond)
	expectFault(t, err, devices.ErrBadReply, "GAIN=50")
	otherSets("Number", "CCD_GAIN", "GAIN", "12")
	time.Sleep(300 * time.Millisecond)

	time.AfterFunc(150*time.Millisecond, kill)
	_, err = camera.Capture(t.Context(), time.Hour)
	expectFault(t, err, devices.ErrDisconnected, "indiserver")
	expect.NoError(t, camera.Close())
	expect.AtMost(t, "the longest line of the log", float64(len(slices.MaxFunc(bytes.Split(log.Bytes(), []byte("\n")), byLength))), 20000)
	_, err = OpenCamera(t.Context(), options)
	expectFault(t, err, devices.ErrDisconnected, "127.0.0.1:7624")
}

func byLength(a, b []byte) int { return len(a) - len(b) }

func TestCameraWithoutAServer(t *testing.T) {
	if !confinedWithINDI(t) {
		return
	}
	frames := inditest.NewFrames(t)
	options := CameraOptions{Options: Options{Command: []string{"indi_simulator_ccd"}, Set: frames.Settings()}, Saturation: 65000}
	camera, err := OpenCamera(t.Context(), options)
	expect.NoError(t, err)
	for seed := range uint64(3) { // The second would be held back if the ping went unanswered.
		expectFrame(t, camera, frames, seed, 10*time.Millisecond)
	}
	expect.Equal(t, "warnings", len(camera.Warnings()), 0)
	expect.NoError(t, camera.Close())
	expectNoChildren(t)

	options.Command = []string{"timeout", "-s", "KILL", "3", "indi_simulator_ccd"}
	camera, err = OpenCamera(t.Context(), options)
	expect.NoError(t, err)
	_, err = camera.Capture(t.Context(), time.Hour)
	expectFault(t, err, devices.ErrDisconnected, "killed")
	expect.NoError(t, camera.Close())
}

func TestWheelThroughTheRealServer(t *testing.T) {
	if !confinedWithINDI(t) {
		return
	}
	inditest.Serve(t, "indi_simulator_ccd", "indi_simulator_wheel")
	options := WheelOptions{Options: Options{Server: inditest.Address, Device: "Filter Simulator"}}
	wheel, err := OpenWheel(t.Context(), options)
	expect.NoError(t, err)
	expect.Equal(t, "slots", wheel.Slots(), 8)
	expectFault(t, wheel.Move(cancelledSoon(t), 5), context.Canceled)
	for _, slot := range []int{3, 3} {
		expect.NoError(t, wheel.Move(t.Context(), slot))
		property, _ := wheel.property(slotProperty)
		expect.Equal(t, "slot and state", property.value(slotMember)+property.State, "3Ok")
	}
	expect.Error(t, wheel.Move(t.Context(), 9), "slots 1 to 8")
	expect.NoError(t, wheel.Close())

	options.Device = ""
	_, err = OpenWheel(t.Context(), options)
	expect.Error(t, err, "several", "CCD Simulator", "Filter Simulator")
	options.Device = "Optec IFW"
	options.Timeout = 500 * time.Millisecond
	_, err = OpenWheel(t.Context(), options)
	expectFault(t, err, devices.ErrDisconnected, "no Optec IFW among")
}

// mechanism is the truth behind a simulated IFW.
type mechanism struct {
	slots  int
	slot   atomic.Int64
	jammed atomic.Bool
}

func (m *mechanism) Slots() int   { return m.slots }
func (m *mechanism) Close() error { return nil }

func (m *mechanism) Move(_ context.Context, slot int) error {
	time.Sleep(50 * time.Millisecond)
	if m.jammed.Load() {
		return errors.New("jammed")
	}
	m.slot.Store(int64(slot))
	return nil
}

// TestINDIsOptecDriverTurnsTheSimulatedIFW checks the simulator against a client that is not ours.
func TestINDIsOptecDriverTurnsTheSimulatedIFW(t *testing.T) {
	if !confinedWithINDI(t) {
		return
	}
	// Version 1.9.9 of the driver knows no wheel of 7 slots, and overruns a buffer on the names of 9.
	for _, slots := range []int{5, 6, 8} {
		m := &mechanism{slots: slots}
		ifw, err := simserial.NewWheel("ifw", m)
		expect.NoError(t, err)
		port := testenv.Terminal(t, ifw.Serve)
		wheel, err := OpenWheel(t.Context(), WheelOptions{
			Options: Options{Command: []string{"indi_optec_wheel"}, Device: "Optec IFW", Set: []string{"DEVICE_PORT.PORT=" + port}}, Settle: -1,
		})
		expect.NoError(t, err)
		expect.Equal(t, "slots", wheel.Slots(), slots)
		for _, slot := range []int{slots, 1, 2} {
			expect.NoError(t, wheel.Move(t.Context(), slot))
			expect.Equal(t, "slot", m.slot.Load(), int64(slot))
		}
		m.jammed.Store(true)
		expectFault(t, wheel.Move(t.Context(), 3), devices.ErrRefused, "slot 3")
		expect.NoError(t, wheel.Close())
	}
	expectNoChildren(t)
}
