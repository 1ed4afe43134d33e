package specfile

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/spectral"
)

// figure is a photometric quantity that a meter gives beside its spectrum.
type figure struct {
	note  *regexp.Regexp
	units map[string]float64 // by key, in the SI unit
}

// figureNote matches a line such as "Lv,38.75", "Luminance [cd/m²]: 1,2E+2" or "L = 11.3 fL".
func figureNote(names string) *regexp.Regexp {
	return regexp.MustCompile(`^\W*(` + names + `)\b[ "]*(?:[(\[,;\t] *\(?([a-z][^\t,;:=\])]*)[\])]*)?[\s",;:=]+` +
		`(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)[\s",;]*([^\d,;\t"][^,;\t"]*)?[^\d]*$`)
}

// photometricUnit tells a unit after a figure from a remark.
var photometricUnit = regexp.MustCompile(`[/%]|\b(?:m?cd|nits?|f[cl]|ft-?l|l[xm]|lux|lamberts?)\b`)

var (
	luminance = figure{
		note:  figureNote("lv|luminance|leuchtdichte|l|y"),
		units: map[string]float64{"cdm2": 1, "cdsqm": 1, "nit": 1, "nits": 1, "mcdm2": 1e-3, "kcdm2": 1e3, "fl": 3.4262591, "ftl": 3.4262591},
	}
	illuminance = figure{
		note:  figureNote("ev|illuminance|lux|e"),
		units: map[string]float64{"lx": 1, "lux": 1, "fc": 10.76391},
	}
)

// stated returns the figure that a meter's notes give, or 0. A name of one letter counts only with a unit.
func (t table) stated(f figure) float64 {
	for _, r := range t.records[:min(len(t.records), maxNoteRecords)] {
		if len(r.text) > maxLabelLength || startsLikeNumber(r.text) {
			continue
		}
		match := f.note.FindStringSubmatch(unitSpelling.Replace(strings.ToLower(width.Fold.String(r.text))))
		if match == nil {
			continue
		}
		name, unitName, number, after := match[1], match[2], match[3], match[4]
		if t.separator == ',' && strings.Contains(number, ",") && !strings.Contains(r.text, `"`) {
			continue // the figures of two measurements
		}
		if photometricUnit.MatchString(after) || f.units[key(after)] > 0 {
			unitName += after
		}
		scale := f.units[key(unitName)]
		if unitName == "" && len(name) > 1 {
			scale = 1
		}
		value, err := strconv.ParseFloat(strings.Replace(number, ",", ".", 1), 64)
		if err == nil && value*scale > 0 {
			return value * scale
		}
	}
	return 0
}

// readPhotometry takes what the notes state of a set's only spectrum. An illuminance may be that of the scene, so it shows
// the spectrum to be an irradiance only if the spectrum gives it, in W/m², µW/cm² or mW/m².
func (t table) readPhotometry(set *spectral.Set) {
	const tolerance = 0.02
	set.Luminance = t.stated(luminance)
	if set.Luminance > 0 || set.Quantity != spectral.Unknown {
		return
	}
	lux := t.stated(illuminance)
	if lux == 0 {
		return
	}
	ratio := colorimetry.CIE1931.Radiance(set.Samples[0].Spectrum)[1] / lux
	isNear := func(want float64) bool { return math.Abs(ratio/want-1) <= tolerance }
	switch {
	case isNear(1):
		set.Quantity = spectral.Irradiance
		t.note("the spectrum gives the %g lx that the file states, so it is an irradiance", lux)
	case isNear(100), isNear(1000):
		set.Quantity = spectral.Relative
		t.note("the spectrum gives %.0f times the %g lx that the file states, so it is an irradiance in a smaller unit, "+
			"and is left as relative power; to have it converted, %s", ratio, lux, nameUnit)
	}
}
