package gphoto

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster/libraw"
)

func TestNearestIsInStops(t *testing.T) {
	speeds := parseSpeeds([]string{"4", "Bulb", "1", "429496.7295s"})
	expect.Equal(t, "for 1.9 s", nearest(speeds, 1900*time.Millisecond).label, "1")
	expect.Equal(t, "for 2.1 s", nearest(speeds, 2100*time.Millisecond).label, "4")
	expect.Equal(t, "for a week", nearest(speeds, 168*time.Hour).label, "4")
}

func TestConfirm(t *testing.T) {
	for _, c := range []struct {
		label        string
		stated, want time.Duration
		ok           bool
	}{
		{"0.0002s", time.Second / 4000, time.Second / 4000, true},
		{"1/125", time.Second / 128, time.Second / 125, true},
		{"1/125", 0, time.Second / 125, true},
		{"1/125", time.Second / 100, time.Second / 125, false},
	} {
		got, ok := parseSpeeds([]string{c.label})[0].confirm(c.stated)
		if got != c.want || ok != c.ok {
			t.Errorf("%s stated as %v gives %v, %v", c.label, c.stated, got, ok)
		}
	}
}

func TestOnlyRaw(t *testing.T) {
	dir := t.TempDir()
	with := func(name string) (string, error) {
		expect.NoError(t, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
		return onlyRaw(dir)
	}
	_, err := onlyRaw(dir)
	expectFault(t, err, devices.ErrNoReply, "no picture")
	_, err = with("1.JPG")
	expectFault(t, err, devices.ErrRefused, "to RAW")
	path, err := with("2.NEF")
	expect.NoError(t, err)
	expect.Equal(t, "file", filepath.Base(path), "2.NEF")
	_, err = with("3.NEF")
	expectFault(t, err, devices.ErrBadReply, "2 pictures")
}

func TestUnstatedSaturation(t *testing.T) {
	var c Camera
	level := func(bits int, pix ...uint16) uint16 { return c.saturation(&libraw.Image{Pix: pix, Bits: bits}) }
	expect.Equal(t, "at unknown depth", level(0, 900), 4095)
	expect.Equal(t, "at 14 bits", level(14, 900, 13000), 16383)
	expect.Equal(t, "of an even dark", level(14, slices.Repeat([]uint16{2048}, 99)...), 16383)
	expect.Equal(t, "of a clipped frame", level(14, slices.Repeat([]uint16{13584}, 99)...), 13584)
	expect.Equal(t, "afterwards", level(14, 900), 13584)
}

func FuzzOutput(f *testing.F) {
	for _, seed := range []string{twoCameras, canonListing, nikonListing, entry("iso", "", "1/0", "NaN", "-1/-2", "0/0"), "---\n:\n :"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, output string) {
		cameras, _ := parseCameras(output)
		for _, camera := range cameras {
			if camera.Port == "" {
				t.Errorf("%q has no port", camera.Model)
			}
		}
		for _, s := range parseSettings(output) {
			for _, speed := range parseSpeeds(s.choices) {
				if speed.time <= 0 || speed.time > longestSpeed {
					t.Errorf("%q is %v", speed.label, speed.time)
				}
			}
		}
		expect.Error(t, diagnose(output), "gphoto2 says")
	})
}
