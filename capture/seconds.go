package capture

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"
)

// Seconds is an exposure time; 0 means that it is not known.
type Seconds float64

// ParseSeconds reads a time written as 0.008, 0,008, 8ms, 8000 µs, 1/125 or 1/125 s.
func ParseSeconds(text string) (Seconds, error) {
	number := strings.ToLower(strings.ReplaceAll(strings.TrimSpace(text), " ", ""))
	if strings.HasPrefix(number, "0,") || !thousands.MatchString(number) {
		number = strings.Replace(number, ",", ".", 1)
	}
	perSecond := 1.0
	for _, unit := range timeUnits {
		if bare, ok := strings.CutSuffix(number, unit.name); ok {
			number, perSecond = bare, unit.perSecond
			break
		}
	}
	above, below, isFraction := strings.Cut(number, "/")
	value, err := strconv.ParseFloat(above, 64)
	if isFraction && err == nil {
		var divisor float64
		divisor, err = strconv.ParseFloat(below, 64)
		value /= divisor
	}
	value /= perSecond
	if err != nil || !isAmount(value) {
		return 0, fmt.Errorf("%q is not a positive time: write it as 0.008, 8ms or 1/125", text)
	}
	return Seconds(value), nil
}

// thousands matches a comma that could group digits as well as mark decimals.
var thousands = regexp.MustCompile(`,\d{3}(\D|$)`)

var timeUnits = []struct {
	name      string
	perSecond float64
}{
	{name: "ms", perSecond: 1e3},
	{name: "us", perSecond: 1e6},
	{name: "µs", perSecond: 1e6},
	{name: "μs", perSecond: 1e6},
	{name: "sec", perSecond: 1},
	{name: "s", perSecond: 1},
	{name: "min", perSecond: 1.0 / 60},
}

// Duration returns the time to the nearest nanosecond.
func (s Seconds) Duration() time.Duration { return time.Duration(math.Round(float64(s) * 1e9)) }

// UnmarshalYAML accepts what [ParseSeconds] does.
func (s *Seconds) UnmarshalYAML(node *yaml.Node) (err error) {
	*s, err = ParseSeconds(node.Value)
	if err != nil {
		return fmt.Errorf("line %d: %w", node.Line, err)
	}
	return nil
}
