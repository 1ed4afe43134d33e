package regionop

import (
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/probe"
)

// maxFlaggedShare is the share of its pixels that a region can lose and still be compared, as for a chart's patch.
// Clipping takes the brightest pixels, so the mean of the rest is too dark.
const maxFlaggedShare = 0.05

// isComparable reports whether a reading stands for its whole region.
func isComparable(r *probe.Reading) bool {
	return r != nil && float64(r.Flagged) <= maxFlaggedShare*float64(r.Pixels+r.Flagged)
}

// judge gives each region its difference and its verdict, and the result its own.
func (r *Result) judge(set *Set) {
	r.Pass = true
	for i := range r.Regions {
		m := &r.Regions[i]
		var other *probe.Reading
		if m.Against != "" {
			other = r.Regions[set.index(m.Against)].Reading
		}
		m.compare(other)
		if m.Tolerance > 0 {
			m.Pass = new(m.DeltaE00 != nil && *m.DeltaE00 <= m.Tolerance)
		}
		if m.Problem != "" || m.Verdict() == "fail" {
			r.Pass = false
		}
	}
}

// compare finds the difference from the region's target, or from the reading of the other region that it names.
func (m *Measurement) compare(other *probe.Reading) {
	if m.Reading == nil || m.Target == nil && m.Against == "" {
		return
	}
	switch {
	case !isComparable(m.Reading):
		m.Problem = "too many of its pixels are clipped or out of frame to compare it"
	case m.Target != nil:
		m.DeltaE00 = new(colorimetry.DeltaE00(*m.Target, m.Reading.Lab))
	case !isComparable(other):
		m.Problem = "the region that it is compared against is clipped, or could not be read"
	default:
		m.DeltaE00 = new(colorimetry.DeltaE00(other.Lab, m.Reading.Lab))
	}
}

// Verdict is pass, fail, or empty if the region has no tolerance.
func (m Measurement) Verdict() string {
	switch {
	case m.Pass == nil:
		return ""
	case *m.Pass:
		return "pass"
	}
	return "fail"
}
