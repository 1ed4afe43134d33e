package specfile

import (
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// luminanceNote matches a line such as "Lv,38.75", "Luminance [cd/m²]: 1,2E+2" or "L = 11.3 fL".
var luminanceNote = regexp.MustCompile(`^\W*(lv|luminance|leuchtdichte|l|y)\b[ "]*(?:[(\[,;\t] *\(?([a-z][^\t,;:=\])]*)[\])]*)?[\s",;:=]+` +
	`(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)[\s",;]*([^\d,;\t"][^,;\t"]*)?[\s",;]*$`)

// candelasIn gives each unit of luminance in cd/m².
var candelasIn = map[string]float64{"cdm2": 1, "cdsqm": 1, "nit": 1, "nits": 1, "mcdm2": 1e-3, "kcdm2": 1e3, "fl": 3.4262591, "ftl": 3.4262591}

// statedLuminance returns the luminance that a meter's notes give, in cd/m², or 0. L and Y count only with a unit.
func statedLuminance(records []record) float64 {
	for _, r := range records[:min(len(records), maxNoteRecords)] {
		if len(r.text) > maxLabelLength {
			continue
		}
		match := luminanceNote.FindStringSubmatch(unitSpelling.Replace(strings.ToLower(width.Fold.String(r.text))))
		if match == nil {
			continue
		}
		name, unitName := match[1], key(match[2]+match[4])
		scale := candelasIn[unitName]
		if unitName == "" && len(name) > 1 {
			scale = 1
		}
		value, err := strconv.ParseFloat(strings.Replace(match[3], ",", ".", 1), 64)
		if err == nil && value*scale > 0 {
			return value * scale
		}
	}
	return 0
}
