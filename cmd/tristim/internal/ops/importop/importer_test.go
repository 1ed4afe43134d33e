package importop

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/internal/expect"
)

// loose makes a folder of one-pixel FITS files the current one. Each is a name, then any cards, with ; between.
func loose(t *testing.T, files string) {
	t.Chdir(t.TempDir())
	for file := range strings.FieldsSeq(files) {
		parts := strings.Split(file, ";")
		var header string
		for _, card := range append(append([]string{"SIMPLE=T"}, parts[1:]...), "BITPIX=8", "NAXIS=2", "NAXIS1=1", "NAXIS2=1") {
			keyword, value, _ := strings.Cut(card, "=")
			header += fmt.Sprintf("%-8s= %-70s", keyword, value)
		}
		expect.NoError(t, os.MkdirAll(filepath.Dir(parts[0]), 0o700))
		expect.NoError(t, os.WriteFile(parts[0]+".fits", fmt.Appendf(nil, "%-2880s123", header+"END"), 0o600))
	}
}

func TestConclusions(t *testing.T) {
	pattern, err := ParsePattern("{kind}-{filter}-{ms}-*")
	expect.NoError(t, err)
	abc := Options{Filters: []string{"a", "b", "c"}}
	for _, c := range []struct {
		files   string
		options Options
		want    string
	}{
		{"B_1_125 G_0.5s R_8ms flatG dark-0.2s bias1", Options{}, "light R 0.008,light G 0.5,light B 0.008,flat G 0,dark  0,dark  0.2,"},
		{"1000 scene_450nm_001 scan_1_500", Options{}, "light 450nm 0,light 500nm 0,light 1000nm 0,"},
		{"R_1_30s R_2_30s G_1_30s B_1_30s", Options{}, "light R 30,light R 30,light G 30,light B 30,"},
		{"red/1 green/1 blue/1 flats/R darks/1", Options{}, "light red 0,light green 0,light blue 0,flat red 0,dark  0,"},
		{"f10 f9 f8", abc, "light a 0,light b 0,light c 0,"},
		{"cube;NAXIS=3;NAXIS3=3;EXPTIME=2", abc, "light a 2,light b 2,light c 2,"},
		{"R G B", Options{Filters: []string{"green", "red", "blue"}}, "light green 0,light red 0,light blue 0,"},
		{"450;FILTER='Ha' 2;FILTER='OIII' 3;FILTER='SII' 4;FILTER='Ha';IMAGETYP='Dark'", Options{}, "light Ha 0,light OIII 0,light SII 0,dark  0,"},
		{"R;FILTER='Clear' G B", Options{Prefer: Name}, "light R 0,light G 0,light B 0,"},
		{"1;FILTER='-' 2;FILTER='-' 3;FILTER='-'", Options{Filters: abc.Filters, Prefer: Name}, "light a 0,light b 0,light c 0,"},
		{"R_1s G B", Options{Exposures: []Exposure{{"", 2}, {"green", 3}}}, "light R 1,light G 3,light B 2,"},
		{"s-u-5-1 s-v-6-1 s-w-7-1 flat-u-8-2", Options{Patterns: []Pattern{pattern}}, "light u 0.005,light v 0.006,light w 0.007,flat u 0.008,"},
	} {
		loose(t, c.files)
		plan, err := NewPlan(t.Context(), []string{"."}, c.options)
		expect.NoError(t, err)
		var got string
		for _, f := range plan.Frames {
			got += fmt.Sprintf("%s %s %g,", f.Kind.Value, f.Filter.Value, f.Exposure.Value)
		}
		expect.Equal(t, c.files, got, c.want)
	}
}

func TestAmbiguityNamesAFlag(t *testing.T) {
	for files, want := range map[string]string{
		"IMG_450 IMG_451 IMG_452":            "--filters",
		"R_G G B":                            "R or G: settle it with --filters",
		"R;FILTER='Clear' G B":               "--prefer",
		"R_8ms;EXPTIME=1 G_8ms B_8ms":        "--prefer",
		"R G B flat;IMAGETYP='Light'":        "--prefer",
		"R;IMAGETYP='focus' G B":             "--prefer",
		"R_0_5s G_1s B_1s":                   "--exposure",
		"R1 R2 G B":                          "several frames: give --exposure",
		"R_1s G B":                           "other light frames have one: give --exposure",
		"R_1s G_1s B_1s dark1 dark2":         "darks may differ",
		"R_1s G_1s B_1s dark_1s dark_longer": "other dark frames have one",
		"R G B flat_550":                     "--exclude",
		"R G":                                "at least 3",
	} {
		loose(t, files)
		_, err := NewPlan(t.Context(), []string{"."}, Options{})
		expect.Error(t, err, want)
	}
}

func TestWrite(t *testing.T) {
	loose(t, "R/a;PEDESTAL=7 G/a B/A")
	plan, err := NewPlan(t.Context(), []string{"."}, Options{})
	expect.NoError(t, err)
	expect.NoError(t, plan.Write(t.Context(), "shoot", false))
	shoot, err := capture.Open("shoot")
	expect.NoError(t, err)
	expect.Equal(t, "files", fmt.Sprint(shoot.Files()), "[a.fits 2_a.fits 3_A.fits]")
	expect.Equal(t, "black level", *shoot.Frames[0].BlackLevel, 7)
	expect.Error(t, plan.Write(t.Context(), "shoot", false), "exists already")

	expect.NoError(t, os.Remove("G/a.fits"))
	expect.Error(t, plan.Write(t.Context(), "failed", true), "a.fits")
	entries, err := os.ReadDir(".")
	expect.NoError(t, err)
	expect.Equal(t, "R, G, B and the first shoot are all there is", len(entries), 4)
}

func FuzzNames(f *testing.F) {
	f.Add("flat_R_1_125.tif", "{kind}_{filter}_{exposure}")
	f.Add("dark-0.2s_bl64.fits", "*-{ms}")
	f.Fuzz(func(t *testing.T, name, text string) {
		options := Options{Filters: []string{text}}
		if pattern, err := ParsePattern(text); err == nil {
			options.Patterns = []Pattern{pattern}
		}
		if c, err := newNaming([]file{{path: name}}, options).read(name); err == nil && (c.exposure.Value < 0 || c.black.Value < 0) {
			t.Errorf("%q gives %+v", name, c)
		}
	})
}
