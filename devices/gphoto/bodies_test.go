package gphoto

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster/libraw"
)

// body makes the stand-in list a real body's settings, after the given replacements. It answers queries with replies.
func body(t *testing.T, name, replies string, replacements ...string) {
	listing, err := os.ReadFile(testenv.Data(t, "gphoto", name+".txt"))
	expect.NoError(t, err)
	text := strings.NewReplacer(replacements...).Replace(string(listing))
	standIn(t, `case "$*" in *--list-all-config*) `+printing(strings.ReplaceAll(text, "'", ""))+`;; *--get-config*) `+printing(replies)+`;; esac`)
}

func TestRealBodies(t *testing.T) {
	open := func(options Options) (*Camera, error) {
		options.Port = "stand-in"
		return Open(t.Context(), options)
	}
	works := func(options Options, identity string) {
		t.Helper()
		camera, err := open(options)
		expect.NoError(t, err)
		expect.Contains(t, camera.Identity(), identity)
	}
	advises := func(options Options, advice string) {
		t.Helper()
		_, err := open(options)
		expectFault(t, err, devices.ErrRefused, advice)
	}
	held := func(mode, aperture, iso string) string {
		return entry("m", mode) + entry("a", aperture) + entry("i", iso)
	}

	body(t, "canon-eos-r5", held("Manual", "5.6", "100"))
	works(Options{}, "iso 3200")
	works(Options{Aperture: "f/5.6", ISO: "100"}, "aperture 5.6, iso 100")

	body(t, "fuji-xt3", "")
	advises(Options{}, "set the image quality to RAW")
	body(t, "fuji-xt3", held("M", "f/2", "160"), "Current: JPEG Fine", "Current: RAW")
	advises(Options{}, `"-3", which is automatic`)
	works(Options{ISO: "160"}, "iso 160")

	body(t, "nikon-z9", "")
	advises(Options{}, "its mode is M already")

	body(t, "sony-a7r5", held("M", "f/14", "400"))
	works(Options{ISO: "400", Aperture: "14"}, "iso 400")
	advises(Options{ISO: "100"}, `iso reads "400", not "100"`)
	advises(Options{Aperture: "f/8"}, "set it on the lens")
	body(t, "sony-a7r5", held("M", "f/14", "100"))
	works(Options{ISO: "100"}, "iso 100")
}

func TestLabelsStandForPowersOfTwo(t *testing.T) {
	thirds := parseSpeeds([]string{"1/60", "1/80", "1/100", "1/125"})
	halves := parseSpeeds([]string{"1/60", "1/90", "1/125"})
	for _, c := range []struct {
		speeds       []speed
		label        string
		microseconds float64
	}{
		{thirds, "1/15", 62500}, {thirds, "1/13", 78745}, {thirds, "1/20", 49606}, {thirds, "1/8000", 122}, {thirds, "30", 32e6},
		{thirds, "1/180", 5524}, {halves, "1/20", 44194}, {halves, "1/350", 2762},
	} {
		camera := Camera{speeds: c.speeds}
		nominal := parseSpeeds([]string{c.label})[0].time
		expect.Near(t, c.label, float64(camera.exact(nominal))/float64(time.Microsecond), c.microseconds, 1)
		camera.options.NominalShutter = true
		expect.Equal(t, c.label+" at its word", camera.exact(nominal), nominal)
	}
}

func TestAnUnknownDepthIsAWarningUnlessSaturationIsSet(t *testing.T) {
	var c Camera
	c.saturation(&libraw.Image{Pix: []uint16{2900}})
	expect.Contains(t, strings.Join(c.Warnings().Texts(), ""), "4095", "camera.saturation")
	c = Camera{options: Options{Saturation: 15000}}
	expect.Equal(t, "saturation", c.saturation(&libraw.Image{Pix: []uint16{2900}}), 15000)
	expect.Equal(t, "warnings", len(c.Warnings()), 0)
}
