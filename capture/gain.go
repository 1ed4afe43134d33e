package capture

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Gain is the amplification of a frame, with its unit: "ISO 400", "6 dB" or "0.5 e/ADU". A bare number is a setting whose
// unit is not known, and can only be told from others. An empty gain is not stated.
type Gain string

var gainText = regexp.MustCompile(`^(iso)? ?(-?\d+(?:\.\d+)?(?:e[+-]\d+)?) ?(db|e/adu)?(?: \(setting (\S+)\))?$`)

// parsedGain is a gain that can be compared with those of its unit.
type parsedGain struct {
	// unit is empty for a bare setting.
	unit string
	// factor is proportional to the counts that a given light gives.
	factor  float64
	setting string
}

func (g Gain) parse() (parsedGain, error) {
	match := gainText.FindStringSubmatch(strings.ToLower(strings.Join(strings.Fields(string(g)), " ")))
	if match == nil {
		return parsedGain{}, fmt.Errorf("%q is not a gain: write ISO 400, 6 dB or 0.5 e/ADU", g)
	}
	value, _ := strconv.ParseFloat(match[2], 64) // one out of range is refused below
	parsed := parsedGain{unit: match[1] + match[3], setting: match[4]}
	switch parsed.unit {
	case "":
		return parsedGain{factor: 1, setting: fmt.Sprint(value)}, nil
	case "iso":
		parsed.factor = value
	case "db":
		parsed.factor = math.Pow(10, value/20)
	case "e/adu":
		parsed.factor = 1 / value
	}
	const maxFactor = 1e9
	if !(parsed.factor > 1/maxFactor && parsed.factor < maxFactor) {
		return parsedGain{}, fmt.Errorf("a gain of %q is out of range", g)
	}
	return parsed, nil
}

// Check refuses a text that is not a gain.
func (g Gain) Check() error {
	if g == "" {
		return nil
	}
	_, err := g.parse()
	return err
}

// Over returns how many times more counts a light gives at this gain than at the other, or an error if that cannot be known.
// A gain that is not stated is 0 dB beside one in dB, and is otherwise taken to equal the other.
func (g Gain) Over(other Gain) (float64, error) {
	if g == other {
		return 1, nil
	}
	a, errA := cmp.Or(g, "0 dB").parse()
	b, errB := cmp.Or(other, "0 dB").parse()
	if err := cmp.Or(errA, errB); err != nil {
		return 0, err
	}
	settingsDiffer := a.setting != b.setting && a.setting != "" && b.setting != ""
	switch {
	case a.unit == b.unit && (a.factor != b.factor || !settingsDiffer):
		return a.factor / b.factor, nil
	case g == "" || other == "" || a.setting != "" && a.setting == b.setting:
		return 1, nil
	}
	return 0, fmt.Errorf("their gains differ, %s and %s, and the unit is not known", g, other)
}
