package capture

import (
	"os"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/warn"
)

func TestGainsAreComparedInTheirUnit(t *testing.T) {
	for pair, want := range map[[2]Gain]float64{
		{"ISO 400", "iso100"}: 4,
		{"6 dB", "-14dB"}:     10,
		{"20 dB", ""}:         10,
		{"ISO 400", ""}:       1,
		{"0.5 e/ADU (setting 60)", "1 e/ADU (setting 0)"}: 2,
		{"60", "60.0"}: 1,
	} {
		got, err := pair[0].Over(pair[1])
		expect.NoError(t, err)
		expect.Near(t, string(pair[0]), got, want, 1e-9)
	}
	for _, pair := range [][2]Gain{{"60", "0"}, {"ISO 100", "6 dB"}, {"1 e/ADU (setting 60)", "1 e/ADU (setting 0)"}} {
		_, err := pair[0].Over(pair[1])
		expect.Error(t, err, "the unit is not known")
	}
	expect.Error(t, Gain("high").Check(), "ISO 400")
	expect.Error(t, Gain("0 e/ADU").Check(), "out of range")
}

func TestOnlyAShootWithALaterKeyIsOfVersion2(t *testing.T) {
	for name, change := range map[string]func(*Manifest){
		"":            func(*Manifest) {},
		"gain":        func(m *Manifest) { m.Frames[0].Gain = "6 dB" },
		"reflectance": func(m *Manifest) { m.WhitePlate.Reflectance = "68%" },
		"warning": func(m *Manifest) {
			warn.Record(&m.Warnings, &m.WarningDetails, warn.Serious("lamp-drift", "it drifted"))
		},
	} {
		shoot := &Shoot{Dir: t.TempDir(), Manifest: Manifest{WhitePlate: &WhitePlate{}}}
		for _, filter := range []string{"R", "G", "B"} {
			shoot.Frames = append(shoot.Frames, Frame{File: filter, Filter: filter})
			expect.NoError(t, os.WriteFile(shoot.Path(filter), nil, 0o666))
		}
		change(&shoot.Manifest)
		expect.NoError(t, shoot.Save())
		again, err := Open(shoot.Dir)
		expect.NoError(t, err)
		expect.Equal(t, name+" is of version 2", again.Version == 2, name != "")
		expect.Equal(t, name+" has a serious warning", len(again.AllWarnings().Only(warn.LevelSerious)) > 0, name == "warning")
		factor, _ := again.WhitePlate.Reflectance.Number()
		expect.Equal(t, name+" has the reflectance", factor == 0.68, name == "reflectance")
	}
}
