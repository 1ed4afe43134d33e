package station

import (
	"context"
	"errors"
	"testing"

	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/internal/expect"
)

func simulatedStation(t *testing.T, data string) *Station {
	settings := config.Default()
	settings.Data, settings.Simulator.Enabled, settings.Simulator.Size = data, true, config.Size{240, 180}
	st, err := Open(settings, nil)
	expect.NoError(t, err)
	return st
}

func TestOneRigHasOneDriver(t *testing.T) {
	data := t.TempDir()
	first, second := simulatedStation(t, data), simulatedStation(t, data)
	expect.NoError(t, first.Claim())
	_, err := second.Shoot(t.Context(), ShootRequest{Name: "scene"})
	expect.Error(t, err, "another tristim")
	expect.NoError(t, first.Close())
	expect.NoError(t, second.Claim())
	expect.NoError(t, second.Close())
}

type unpluggedWheel struct{ devices.Wheel }

func (unpluggedWheel) Move(context.Context, int) error { return devices.ErrDisconnected }

func TestADeviceThatDropsOutIsOpenedAgain(t *testing.T) {
	st := simulatedStation(t, t.TempDir())
	defer st.Close()
	st.wheel.open = func(context.Context) (devices.Wheel, error) { return unpluggedWheel{st.simulator.Wheel()}, nil }
	_, err := st.MoveWheel(t.Context(), 2)
	expect.Equal(t, "the fault", errors.Is(err, devices.ErrDisconnected), true)
	expect.Equal(t, "state", st.wheel.status().State, Disconnected)
	st.wheel.open = st.openWheel
	_, err = st.MoveWheel(t.Context(), 2)
	expect.NoError(t, err)
	expect.Contains(t, st.wheel.status().Identity, "FW102C")
}

func TestNamesStayInTheirFolder(t *testing.T) {
	for _, name := range []string{"first", "Blüte 2 (UV)", "色票", "a.b"} {
		expect.NoError(t, CheckName(name))
	}
	for _, name := range []string{"", ".", "..", "../a", "a/b", `a\b`, ".hidden", "-flag", "a.", "a\n", "a\x00", "C:", "NUL.tif", "<b>"} {
		expect.Equal(t, name, errors.Is(CheckName(name), ops.ErrInvalid), true)
	}
}
