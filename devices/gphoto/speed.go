package gphoto

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	// ptpStep is the unit of standard PTP's exposure time, which gphoto2 prints as "0.0002s" for 1/4000 s.
	ptpStep = 100 * time.Microsecond
	// longestSpeed lies below the codes for Bulb and Time, which gphoto2 may print as about 429496 s.
	longestSpeed = time.Hour
)

// speed is a timed shutter speed.
type speed struct {
	label string
	time  time.Duration
}

// parseSpeeds returns the timed choices, such as "1/125", "0.3" and "0.0080s", from the shortest.
func parseSpeeds(choices []string) []speed {
	var speeds []speed
	for _, label := range choices {
		if seconds := parseSeconds(label); seconds >= 1e-6 && seconds <= longestSpeed.Seconds() {
			speeds = append(speeds, speed{label, time.Duration(math.Round(seconds * float64(time.Second)))})
		}
	}
	slices.SortStableFunc(speeds, func(a, b speed) int { return cmp.Compare(a.time, b.time) })
	return speeds
}

// parseSeconds returns 0 for what is not a time. 65535 stands in the fractions that are codes for Bulb and the like.
func parseSeconds(label string) float64 {
	above, below, isFraction := strings.Cut(strings.TrimSuffix(label, "s"), "/")
	if !isFraction {
		below = "1"
	}
	numerator, err := strconv.ParseFloat(above, 64)
	if err != nil || numerator == math.MaxUint16 {
		return 0
	}
	denominator, err := strconv.ParseFloat(below, 64)
	if err != nil {
		return 0
	}
	return numerator / denominator
}

func nearest(speeds []speed, exposure time.Duration) speed {
	return slices.MinFunc(speeds, func(a, b speed) int {
		return cmp.Compare(stopsApart(a.time, exposure), stopsApart(b.time, exposure))
	})
}

func stopsApart(a, b time.Duration) float64 { return math.Abs(math.Log2(float64(a) / float64(b))) }

// confirm compares a speed with the exposure that a file states, if any, and returns the nominal time.
// Files may state the exact time that a nominal one stands for, so the two may be a quarter of a stop apart.
func (s speed) confirm(stated time.Duration) (time.Duration, bool) {
	if truncated := strings.HasSuffix(s.label, "s"); truncated && stated > 0 && (stated-s.time).Abs() < ptpStep {
		return stated, true
	}
	return s.time, stated == 0 || stopsApart(stated, s.time) <= 0.25
}

// exactTime returns the power of two that a nominal time stands for: 1/15 s is 62.5 ms, and 1/13 s is 78.7 ms.
// Some labels, such as 1/20, stand for one time among thirds of a stop and for another among halves.
func exactTime(nominal time.Duration, inHalves bool) time.Duration {
	// No label of a third is further than this from its time: 1/15 is 0.093 stops off.
	const furthestThird = 0.1
	stops := math.Log2(nominal.Seconds())
	exact := math.Round(3*stops) / 3
	if inHalves || math.Abs(exact-stops) > furthestThird {
		exact = math.Round(2*stops) / 2
	}
	return time.Duration(math.Round(math.Exp2(exact) * float64(time.Second)))
}

// stepsInHalves reports whether the speeds go from 1/60 to 1/125 by way of 1/90, and not of 1/80 and 1/100.
func stepsInHalves(speeds []speed) bool {
	has := func(exposure time.Duration) bool { return stopsApart(nearest(speeds, exposure).time, exposure) < 0.04 }
	return has(time.Second/90) && !has(time.Second/80)
}
