package config

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"
	"golang.org/x/text/encoding/unicode"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/configs"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

func load(t *testing.T, text string, flags map[string]*pflag.Flag) (*Config, error) {
	path := filepath.Join(t.TempDir(), FileName)
	expect.NoError(t, os.WriteFile(path, []byte(text), 0o666))
	return Load(path, flags)
}

func TestExamplesLoadAndExplainEveryKey(t *testing.T) {
	names, err := fs.Glob(configs.Files, "*.yaml")
	expect.NoError(t, err)
	var all string
	for _, name := range names {
		text, err := configs.Files.ReadFile(name)
		expect.NoError(t, err)
		_, err = load(t, string(text), nil)
		expect.NoError(t, err)
		all += string(text)
	}
	for _, key := range keys(reflect.TypeFor[Config](), "") {
		expect.Equal(t, key+" is in an example", strings.Contains(all, key[strings.LastIndex(key, ".")+1:]+":"), true)
	}
}

func TestFlagsOverrideVariablesOverrideTheFile(t *testing.T) {
	t.Setenv("TRISTIM_WHEEL_PORT", "COM2")
	t.Setenv("TRISTIM_WHEEL_DRIVER", "lambda")
	t.Setenv("TRISTIM_SHOOT_PLATE", "1,2,3,4")
	t.Setenv("TRISTIM_WHEEL_PROT", "COM3")
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.String("driver", "", "")
	expect.NoError(t, flags.Parse([]string{"--driver", "IFW"}))
	c, err := load(t, "\ufeffData: lab\\data\r\nWheel: {driver: fw102c, port: COM1, settle: 1/4}\r\nfilters: [450, {name: Y, slot: 5}]\r\nshoot: {max_exposure: 3}\r\n",
		map[string]*pflag.Flag{"wheel.driver": flags.Lookup("driver")})
	expect.NoError(t, err)
	expect.Equal(t, "wheel", c.Wheel.Line, Line{Driver: "ifw", Port: "COM2"})
	expect.Equal(t, "times", [2]time.Duration{c.Wheel.Settle, c.Shoot.MaxExposure}, [2]time.Duration{time.Second / 4, 3 * time.Second})
	expect.Equal(t, "filters", [2]sequence.Filter(c.Filters), [2]sequence.Filter{{Name: "450", Slot: 1}, {Name: "Y", Slot: 5}})
	expect.Equal(t, "plate", *c.Shoot.Plate, raster.Region{1, 2, 3, 4})
	expect.Equal(t, "data", c.Data, filepath.Join(filepath.Dir(c.File), "lab", "data"))
	expect.Contains(t, strings.Join(c.Warnings.Texts(), ""), "TRISTIM_WHEEL_PROT")
}

func TestBadSettingsNameTheKey(t *testing.T) {
	for text, want := range map[string]string{
		"wheel: {prot: COM1}":       "unknown key wheel.prot",
		"filters: [{nmae: R}]":      "nmae",
		"version: 2":                "newer",
		"wheel: {settle: soon}":     "wheel.settle",
		"shoot: {plate: [1, 2]}":    "expected 4 values",
		"shoot: {darks: old}":       "shoot.darks",
		"filters: [R, G, r]":        "repeats",
		"charts: [{layout: round}]": "chart 1",
		"wheel: [":                  "line 1",
	} {
		_, err := load(t, text, nil)
		expect.Error(t, err, FileName, want)
	}
}

func TestSettingsAreTheSameInAnySpelling(t *testing.T) {
	const clean = "data: lab/data\nwheel:\n  driver: ifw\n  settle: 0.008\nfilters: [Röt, G, B]\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	expect.NoError(t, err)
	path := filepath.Join(t.TempDir(), FileName)
	var want *Config
	for _, text := range []string{
		clean, utf16, "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "ö", "\xf6"),
		strings.NewReplacer("lab/data", `"lab\data"`, "0.008", "8ms", "  ", "\t").Replace(clean),
		strings.NewReplacer("lab/data", `lab\data`, "0.008", "1/125", ": ", ":\u00a0", "wheel", "Wheel", "ifw", "IFW").Replace(clean),
	} {
		expect.NoError(t, os.WriteFile(path, []byte(text), 0o666))
		got, err := Load(path, nil)
		expect.NoError(t, err)
		want = cmp.Or(want, got)
		expect.Equal(t, text, reflect.DeepEqual(got, want), true)
	}
}

func FuzzSettings(f *testing.F) {
	f.Add("simulator: {size: 4x3}\nfilters: [R, {name: G, slot: 4}]\nshoot: {plate: [1, 2, 3, 4], darks: new}\ncharts: [{layout: 5x8, corners: [[1, 2]]}]\nwheel: {settle: 8ms}")
	f.Fuzz(func(t *testing.T, text string) {
		if c, err := load(t, text, nil); err == nil && c.Shoot.Average < 1 {
			t.Errorf("accepted an average of %d", c.Shoot.Average)
		}
	})
}

func TestTheRadiometersSync(t *testing.T) {
	c, err := load(t, "version: 1\nradiometer: {sync: 100}", nil)
	expect.NoError(t, err)
	expect.Equal(t, "sync", c.Radiometer.Sync, "100")
	_, err = load(t, "version: 1\nradiometer: {sync: mains}", nil)
	expect.Error(t, err, "radiometer.sync", "mains")
	t.Setenv("TRISTIM_RADIOMETER_SYNC", "auto")
	_, err = load(t, "version: 1", nil)
	expect.NoError(t, err)
}

func TestCommandsAreListsFromTheUsersOwnFile(t *testing.T) {
	const good = `camera: {driver: command, command: [./grab, "a b; c", "{output}"]}`
	c, err := load(t, good, nil)
	expect.NoError(t, err)
	expect.Equal(t, "arguments", strings.Join(c.Camera.Command, "|"), "./grab|a b; c|{output}")
	for text, says := range map[string]string{
		"camera: {command: ./grab --fast}":      "not a line for a shell",
		"wheel: {command: [./turn, {slot}]}":    "item 2 is not text",
		"radiometer: {command: [./read, 0.10]}": "item 2 is not text",
		"camera: {driver: indi, gain: 3}":       "camera.set",
		"wheel: {lamps: true}":                  "shoot.illuminant",
	} {
		_, err := load(t, text, nil)
		expect.Error(t, err, says)
	}

	t.Chdir(t.TempDir())
	expect.NoError(t, os.WriteFile(FileName, []byte(good), 0o666))
	expect.NoError(t, os.WriteFile("shoot.yaml", nil, 0o666))
	_, err = Load("", nil)
	expect.Error(t, err, "shoot's folder")
	_, err = Load(FileName, nil)
	expect.NoError(t, err)

	t.Setenv("TRISTIM_CAMERA_COMMAND", "./other")
	_, err = Load(FileName, nil)
	expect.Error(t, err, "list in the settings file")
}
