package sfnc_test

import (
	"encoding/binary"
	"errors"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/genicam"
	"github.com/tristim/tristim/devices/internal/sfnc"
	"github.com/tristim/tristim/internal/expect"
)

// smallCamera returns the camera of testdata/camera.xml, with gamma and a line trigger on.
func smallCamera(t *testing.T) (*genicam.NodeMap, *memory) {
	t.Helper()
	description, err := os.ReadFile("testdata/camera.xml")
	expect.NoError(t, err)
	m := newMemory(binary.LittleEndian)
	m.words(0x1c, 1)
	m.words(0x2c, 1)
	nodes, err := genicam.Parse(description, m)
	expect.NoError(t, err)
	return nodes, m
}

func expectError(t *testing.T, err, kind error, parts ...string) {
	t.Helper()
	expect.Error(t, err, parts...)
	if !errors.Is(err, kind) {
		t.Errorf("error %v is not %v", err, kind)
	}
}

func TestConfigureWithOlderNames(t *testing.T) {
	ctx := t.Context()
	nodes, m := smallCamera(t)
	expect.NoError(t, nodes.SetInteger(ctx, "TLParamsLocked", 1))
	camera, err := sfnc.Configure(ctx, nodes, sfnc.Options{Gain: 3, BlackLevel: new(16.0)}, supported)
	expect.NoError(t, err)
	expect.Equal(t, "format", camera.PixelFormat, "Mono12")
	expect.Equal(t, "size", [2]int{camera.Width, camera.Height}, [2]int{64, 48})
	expect.Equal(t, "exposures", [2]time.Duration{camera.MinExposure, camera.MaxExposure}, [2]time.Duration{40 * time.Microsecond, time.Second})
	for what, write := range map[string]string{
		"frame trigger": "18=01000000", "line trigger": "1c=00000000",
		"gain": "28=03000000", "gamma": "2c=00000000", "black level": "30=10000000",
	} {
		expectLastWrite(t, m, what, write)
	}
	burst, err := nodes.Integer(ctx, "AcquisitionFrameCount")
	expect.NoError(t, err)
	expect.Equal(t, "frames for each trigger", burst, 1)

	m.writes = nil
	expect.NoError(t, camera.Start(ctx))
	expectError(t, nodes.SetEnumeration(ctx, "PixelFormat", "Mono8"), genicam.ErrAccess, "locked")
	expect.NoError(t, camera.Trigger(ctx))
	expect.NoError(t, camera.Stop(ctx))
	expect.Equal(t, "commands", strings.Join(m.writes, " "), "20=01000000 20=03000000 20=02000000")
	expect.NoError(t, nodes.SetEnumeration(ctx, "PixelFormat", "Mono8"))
}

func TestSetExposure(t *testing.T) {
	nodes, m := smallCamera(t)
	camera, err := sfnc.Configure(t.Context(), nodes, sfnc.Options{PixelFormat: "mono8"}, supported)
	expect.NoError(t, err)
	expect.Equal(t, "format", camera.PixelFormat, "Mono8")
	for asked, want := range map[int]int{40: 40, 1019: 1000, 1021: 1040, 1e6: 1e6} {
		got, err := camera.SetExposure(t.Context(), time.Duration(asked)*time.Microsecond)
		expect.NoError(t, err)
		expect.Equal(t, "exposure", got, time.Duration(want)*time.Microsecond)
	}
	for _, asked := range []time.Duration{-1, 39 * time.Microsecond, time.Second + 1} {
		_, err = camera.SetExposure(t.Context(), asked)
		expectError(t, err, genicam.ErrRange, "40µs to 1s")
	}
	m.afterWrite = func(uint64) { m.words(0x24, 100) }
	_, err = camera.SetExposure(t.Context(), 10*time.Millisecond)
	expectError(t, err, sfnc.ErrNotApplied, "ExposureTimeRaw")
}

func TestConfigureRefusals(t *testing.T) {
	// After a write to cause, the register at address holds value.
	type quirk struct {
		cause, address uint64
		value          uint32
	}
	for name, test := range map[string]struct {
		options sfnc.Options
		quirk   quirk
		kind    error
		says    string
	}{
		"unknown name":  {options: sfnc.Options{Set: []string{"Gama=1"}}, kind: sfnc.ErrUnsupported, says: "Gama"},
		"unknown skip":  {options: sfnc.Options{Skip: []string{"Gama"}}, kind: sfnc.ErrUnsupported, says: "camera.skip"},
		"unknown entry": {options: sfnc.Options{Set: []string{"PixelFormat=Mono9"}}, kind: genicam.ErrRange, says: "Mono12"},
		"set sticks": {options: sfnc.Options{Set: []string{"GainAbs=3"}},
			quirk: quirk{0x28, 0x28, 9}, kind: sfnc.ErrNotApplied, says: "is 9"},
		"line trigger sticks": {quirk: quirk{0x1c, 0x1c, 1}, kind: sfnc.ErrNotApplied, says: "camera.skip"},
		"format sticks":       {quirk: quirk{0x10, 0x10, 0}, kind: sfnc.ErrNotApplied, says: "PixelFormat is Mono8"},
		"trigger sticks":      {quirk: quirk{0x18, 0x18, 0}, kind: sfnc.ErrNotApplied, says: "TriggerMode is Off"},
		"gain sticks":         {quirk: quirk{0x28, 0x28, 9}, kind: sfnc.ErrNotApplied, says: "GainAbs is 9"},
		"gain too high":       {options: sfnc.Options{Gain: 25}, kind: genicam.ErrRange, says: "0 to 24"},
		"gain not a number":   {options: sfnc.Options{Gain: math.NaN()}, kind: genicam.ErrRange, says: "NaN"},
		"format not offered":  {options: sfnc.Options{PixelFormat: "Mono16"}, kind: sfnc.ErrUnsupported, says: "Mono12, Mono8"},
	} {
		t.Run(name, func(t *testing.T) {
			nodes, m := smallCamera(t)
			m.afterWrite = func(address uint64) {
				if address == test.quirk.cause {
					m.words(test.quirk.address, test.quirk.value)
				}
			}
			_, err := sfnc.Configure(t.Context(), nodes, test.options, supported)
			expectError(t, err, test.kind, test.says)
		})
	}
}

func TestColourCameraIsLeftUntouched(t *testing.T) {
	nodes, m := smallCamera(t)
	m.words(0x14, 1)
	_, err := sfnc.Configure(t.Context(), nodes, sfnc.Options{}, supported)
	expectError(t, err, sfnc.ErrColour, "BayerRG8")
	expect.Equal(t, "writes", len(m.writes), 0)
}

func TestACosmeticFeatureThatSticksIsAWarning(t *testing.T) {
	for _, cause := range []uint64{0x2c, 0x28} { // gamma sticks, or comes back with the gain
		nodes, m := smallCamera(t)
		m.afterWrite = func(address uint64) {
			if address == cause {
				m.words(0x2c, 1)
			}
		}
		camera, err := sfnc.Configure(t.Context(), nodes, sfnc.Options{}, supported)
		expect.NoError(t, err)
		expect.Contains(t, strings.Join(camera.Warnings.Texts(), "\n"), "GammaEnable is On", "devices check")
	}
}

func TestAnInvalidAddressOfAnOptionalFeatureIsAWarning(t *testing.T) {
	nodes, m := smallCamera(t)
	m.faults = map[uint64]error{0x2c: devices.ErrRefused}
	camera, err := sfnc.Configure(t.Context(), nodes, sfnc.Options{}, supported)
	expect.NoError(t, err)
	expect.Contains(t, strings.Join(camera.Warnings.Texts(), "\n"), "GammaEnable")

	m.faults[0x2c] = devices.ErrNoReply
	_, err = sfnc.Configure(t.Context(), nodes, sfnc.Options{}, supported)
	expectError(t, err, devices.ErrNoReply, "GammaEnable")
}

func TestFeaturesAreSetAndSkippedByName(t *testing.T) {
	nodes, m := smallCamera(t)
	options := sfnc.Options{Set: []string{"gainabs = 0x6", "PixelFormat=mono8"}, Skip: []string{"gammaenable"}}
	camera, err := sfnc.Configure(t.Context(), nodes, options, supported)
	expect.NoError(t, err)
	expect.Equal(t, "gain", camera.Gain, 6)
	expect.Equal(t, "format", camera.PixelFormat, "Mono8")
	expect.Equal(t, "gamma is left on", m.bytes[0x2c], 1)
	expect.Equal(t, "warnings", len(camera.Warnings), 0)

	nodes, m = smallCamera(t)
	_, err = sfnc.Configure(t.Context(), nodes, sfnc.Options{Set: []string{"GammaEnable=true"}}, supported)
	expect.NoError(t, err)
	expectLastWrite(t, m, "gamma", "2c=01000000")
}

// TestMakersSwitchesAreTurnedOff adds each to the small camera, switched on.
func TestMakersSwitchesAreTurnedOff(t *testing.T) {
	description, err := os.ReadFile("testdata/camera.xml")
	expect.NoError(t, err)
	for _, feature := range []string{
		"HDREnable", "SharpnessEnable", "DigitalShiftEnable", "pgrDefectPixelCorrectionEnable", "IMX174HardwareWDREnable",
		"VignettingCorrectionMode",
	} {
		const end = "</RegisterDescription>"
		node := `<Enumeration Name="` + feature + `"><EnumEntry Name="Off"><Value>0</Value></EnumEntry>` +
			`<EnumEntry Name="On"><Value>1</Value></EnumEntry><Value>1</Value></Enumeration>`
		nodes, err := genicam.Parse([]byte(strings.Replace(string(description), end, node+end, 1)), newMemory(binary.LittleEndian))
		expect.NoError(t, err)
		_, err = sfnc.Configure(t.Context(), nodes, sfnc.Options{}, supported)
		expect.NoError(t, err)
		value, err := nodes.Enumeration(t.Context(), feature)
		expect.NoError(t, err)
		expect.Equal(t, feature, value, "Off")
	}
}
