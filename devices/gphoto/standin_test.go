package gphoto

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster/libraw"
)

const (
	tableHead  = "Model                          Port            \n----------------------------------------------------------\n"
	twoCameras = tableHead + "Canon EOS 5D Mark II           usb:001,004     \nNikon DSC D700 (PTP mode, long name) usb:001,007\n"
)

// standIn leaves on the PATH only a gphoto2 that runs a script, and LibRaw programs that do nothing.
func standIn(t *testing.T, script string) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in is a shell script")
	}
	dir := t.TempDir()
	for name, body := range map[string]string{"gphoto2": script, "unprocessed_raw": "", "raw-identify": ""} {
		expect.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+body+"\n"), 0o700))
	}
	t.Setenv("PATH", dir)
}

func printing(text string) string { return "printf %s '" + text + "'" }

func entry(name, current string, choices ...string) string {
	text := "/main/settings/" + name + "\nLabel: x\nReadonly: 0\nType: RADIO\nCurrent: " + current + "\n"
	for _, choice := range choices {
		text += "Choice: 0 " + choice + "\n"
	}
	return text + "END\n"
}

var (
	canonListing = entry("autoexposuremode", "Manual") + entry("imageformat", "RAW + Large Fine JPEG") + entry("iso", "100", "Auto", "100") +
		entry("aperture", "8", "5.6", "8") + entry("shutterspeed", "bulb", "bulb", "30", "0.3", "1/8000")
	nikonListing = entry("expprogram", "M") + entry("imagequality", "NEF+Fine") + entry("autoiso", "Off") + entry("f-number", "f/8") +
		entry("shutterspeed", "0.0002s", "0.0002s", "2.5000s") + entry("shutterspeed2", "1/4000", "1/4000", "25/10", "65535/65535", "Time")
)

func TestList(t *testing.T) {
	standIn(t, `[ "$* $LC_ALL" = "--auto-detect C" ] && `+printing(twoCameras))
	cameras, err := List(t.Context())
	expect.NoError(t, err)
	want := []Info{{"Canon EOS 5D Mark II", "usb:001,004"}, {"Nikon DSC D700 (PTP mode, long name)", "usb:001,007"}}
	if !slices.Equal(cameras, want) {
		t.Errorf("cameras = %q, want %q", cameras, want)
	}
	found, err := find(t.Context(), Options{Model: "canon eos 5d mark ii"})
	expect.NoError(t, err)
	expect.Equal(t, "camera", found, want[0])
	_, err = Open(t.Context(), Options{})
	expect.Error(t, err, "several cameras", "usb:001,007")
	_, err = Open(t.Context(), Options{Model: "Pentax"})
	expectFault(t, err, devices.ErrDisconnected, "Pentax", "Canon")
}

func TestOpenFaults(t *testing.T) {
	const claimed = "*** Error ***\nCould not claim the USB device\nFor debugging messages, please use the --debug option."
	for _, c := range []struct {
		script string
		kind   error
		says   string
	}{
		{printing(tableHead), devices.ErrDisconnected, "finds no camera"},
		{printing("what?"), devices.ErrBadReply, "what?"},
		{printing(claimed) + " >&2", devices.ErrRefused, "desktop"},
		{"exit 3", devices.ErrRefused, "exit status 3"},
	} {
		standIn(t, c.script)
		_, err := Open(t.Context(), Options{})
		expectFault(t, err, c.kind, c.says)
	}
	t.Setenv("PATH", t.TempDir())
	_, err := List(t.Context())
	expectFault(t, err, ErrNotInstalled, "install the gphoto2")
	_, err = Open(t.Context(), Options{})
	expectFault(t, err, libraw.ErrNotInstalled, "libraw-bin")
}

func TestMakersSettings(t *testing.T) {
	for listing, want := range map[string][2]time.Duration{
		canonListing: {time.Second / 8192, 32 * time.Second},
		nikonListing: {244141, 2519842100},
	} {
		standIn(t, printing(listing))
		info := mustOpen(t, Options{Port: "stand-in"}).Info()
		expect.Equal(t, "exposures", [2]time.Duration{info.MinExposure, info.MaxExposure}, want)
	}
	for listing, says := range map[string]string{
		strings.Replace(canonListing, "RAW + ", "", 1):                    "to RAW",
		strings.Replace(canonListing, "Manual", "AV", 1):                  "dial to M",
		strings.Replace(canonListing, "Current: 100", "Current: Auto", 1): "fixed one",
		strings.Replace(nikonListing, "Off", "On", 1):                     "Auto ISO",
		entry("shutterspeed", "bulb", "bulb"):                             "cannot be set",
	} {
		standIn(t, printing(listing))
		_, err := Open(t.Context(), Options{Port: "stand-in"})
		expectFault(t, err, devices.ErrRefused, says)
	}
}
