package calibrate

import (
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/warn"
)

// The ColorCheckers' pigments changed in November 2014.
const beforeChange, afterChange = "made before November 2014", "made from November 2014"

// editions are the layouts of the two editions of each chart that has them, by its number of patches.
var editions = map[int][]string{
	24:  {"colorchecker24-pre2014", "colorchecker24-post2014"},
	140: {"colorchecker-sg-pre2014", "colorchecker-sg-post2014"},
}

// editionOf names the edition that a layout's built-in reference is of.
func editionOf(layout string) string {
	if layout == "colorchecker24" || strings.HasSuffix(layout, "-pre2014") {
		return beforeChange
	}
	return afterChange
}

// otherEdition warns if a ColorChecker's patches are clearly nearer to one of the built-in references than to the one in use.
func (v chartView) otherEdition(shoot *capture.Shoot, light Light) warn.List {
	const clearlyBetter, farBetter, minGain = 0.85, 0.7, 0.1
	inUse := unseenErrors(v.patches, v.colours, v.white)
	if _, isColorChecker := v.layout.Reference(); !isColorChecker || inUse == nil {
		return nil
	}
	for _, name := range editions[v.layout.Patches()] {
		colours, err := builtInColours(shoot, name, light)
		if err != nil {
			return nil // the light allows no comparison
		}
		now, other := stat.Mean(inUse, nil), stat.Mean(unseenErrors(v.patches, colours, v.white), nil)
		const text = "%s fits the other edition of the ColorChecker, %s, clearly better (CIEDE2000 %.2f, not %.2f): " +
			"check the date on its back, and give layout: %s"
		switch {
		case !(now-other > minGain):
		case other < farBetter*now:
			return warn.List{warn.Serious("chart-edition", text, v.name, editionOf(name), other, now, name)}
		case other < clearlyBetter*now:
			return warn.List{warn.Caution("chart-edition", text, v.name, editionOf(name), other, now, name)}
		}
	}
	return nil
}

func builtInColours(shoot *capture.Shoot, name string, light Light) ([]colorimetry.XYZ, error) {
	layout, err := chart.ParseLayout(name)
	if err != nil {
		return nil, err
	}
	ref, err := readReference(shoot, capture.Chart{}, layout)
	if err != nil {
		return nil, err
	}
	interpretations, err := ref.interpretations(light)
	if err != nil {
		return nil, err
	}
	return interpretations[0].colours, nil
}
