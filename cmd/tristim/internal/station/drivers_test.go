package station

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/configs"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/warn"
)

func stationWith(t *testing.T, text string) *Station {
	t.Helper()
	path := filepath.Join(t.TempDir(), config.FileName)
	expect.NoError(t, os.WriteFile(path, []byte(text+"\ndata: data\n"), 0o666))
	settings, err := config.Load(path, nil)
	expect.NoError(t, err)
	st, err := Open(settings, nil)
	expect.NoError(t, err)
	t.Cleanup(func() { expect.NoError(t, st.Close()) })
	return st
}

const smallSimulator = "\nsimulator: {enabled: true, size: 240x180}\n"

func TestTheExampleWheelTakesItsCommentedKeys(t *testing.T) {
	text, err := configs.Files.ReadFile("usb3.yaml")
	expect.NoError(t, err)
	uncommented := regexp.MustCompile(`# (baud|slots|settle|speed):`).ReplaceAllString(string(text), "$1:")
	st := stationWith(t, uncommented+smallSimulator)
	expect.Equal(t, "has a speed", st.Config.Wheel.Speed != nil, true)
	_, err = st.MoveWheel(t.Context(), 2)
	expect.NoError(t, err)
}

type grumblingCamera struct{ devices.Camera }

func (grumblingCamera) Warnings() warn.List {
	return warn.List{warn.Caution("camera-feature", "Sharpness is locked")}
}

func TestAShootKeepsConditionsAndWarnings(t *testing.T) {
	st := stationWith(t, "radiometer: {driver: cs2000, sync: 100Hz}"+smallSimulator)
	st.camera.open = func(context.Context) (devices.Camera, error) { return grumblingCamera{st.simulator.Camera()}, nil }
	result, err := st.Shoot(t.Context(), ShootRequest{Name: "scene", Darks: sequence.None, Flats: sequence.None})
	expect.NoError(t, err)
	expect.Contains(t, strings.Join(result.Warnings, "\n"), "Sharpness is locked")
	shoot, err := capture.Open(result.Dir)
	expect.NoError(t, err)
	expect.Equal(t, "instruments, and the conditions of two like readings", len(shoot.Instruments), 4)
	expect.Contains(t, shoot.Instruments[2], "CS-2000")
	expect.Contains(t, shoot.Instruments[3], "white plate measured with", "sync frequency 100 Hz", "internal ND off")

	check, err := st.CheckRig(t.Context())
	expect.NoError(t, err)
	expect.Equal(t, "the check's warnings", len(check.WarningDetails), 1)
}

func TestSettingsReachTheDrivers(t *testing.T) {
	st := stationWith(t, "camera: {set: [Gain=6]}\nradiometer: {driver: cs1000, sync: none}"+smallSimulator)
	expect.Error(t, st.Connect(t.Context()), "cs1000 driver cannot set sync")
	expect.Contains(t, st.camera.Identity(), "gain 6 dB")
}
