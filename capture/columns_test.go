package capture

import (
	"fmt"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func TestOnlyAShootThatDescribesItsTablesIsOfVersion2(t *testing.T) {
	for keys, version := range map[string]int{
		"charts: [{layout: 2x2, reference: a.csv, quantity: radiance}]":      1,
		"charts: [{layout: 2x2, reference: a.csv, quantity: absorbance}]":    2,
		`charts: [{layout: 2x2, reference: a.csv, columns: [1, "a, b", c]}]`: 2,
		"white_plate: {spectrum: a.xlsx, sheet: 2}":                          2,
		"white_plate: {spectrum: a.csv, columns: noon, unit: mW/(sr m2 nm)}": 2,
	} {
		m, err := parseManifest(threeFrames + keys)
		expect.NoError(t, err)
		shoot := &Shoot{Dir: t.TempDir(), Manifest: m}
		expect.NoError(t, shoot.Save())
		again, err := Open(shoot.Dir)
		expect.NoError(t, err)
		expect.Equal(t, keys, again.Version, version)
		expect.Equal(t, keys, fmt.Sprint(again.Charts, again.WhitePlate), fmt.Sprint(m.Charts, m.WhitePlate))
	}
	m, err := parseManifest(threeFrames + `charts: [{layout: 2x2, columns: [1, "a, b"]}]`)
	expect.NoError(t, err)
	expect.Equal(t, "columns", fmt.Sprintf("%q", m.Charts[0].ReferenceOptions().Columns), `["1" "a, b"]`)
	_, err = parseManifest(threeFrames + "white_plate: {spectrum: a.csv, unit: furlongs}")
	expect.Error(t, err, "white_plate", "not a known unit")
}
