package importop

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/warn"
)

// Exposure is a time that the user gives.
type Exposure struct {
	// Of is a filter, for its light frames, or a wildcard for files. If empty, the time is for frames that state none.
	Of   string
	Time capture.Seconds
}

// ParseExposures reads TIME, or NAME=TIME with commas between several.
func ParseExposures(text string) ([]Exposure, error) {
	items := []string{text}
	if strings.Count(text, "=") > 1 {
		items = strings.Split(text, ",")
	}
	var exposures []Exposure
	for _, item := range items {
		at := strings.LastIndex(item, "=")
		time, err := capture.ParseSeconds(item[at+1:])
		if err != nil {
			return nil, err
		}
		exposures = append(exposures, Exposure{Of: strings.TrimSpace(item[:max(at, 0)]), Time: time})
	}
	return exposures, nil
}

func (e Exposure) isFor(f Frame) bool {
	return e.Of != "" && (isCalled(f.Path, e.Of) || f.Kind.Value == capture.Light && indexOfFilter([]string{f.Filter.Value, f.group}, e.Of) >= 0)
}

// givenExposure returns the last exposure that the user gave for a frame in particular.
func (p *Plan) givenExposure(f Frame) Fact[capture.Seconds] {
	for _, e := range slices.Backward(p.options.Exposures) {
		if e.isFor(f) {
			return Fact[capture.Seconds]{Value: e.Time, From: Flag}
		}
	}
	return Fact[capture.Seconds]{}
}

func (p *Plan) defaultExposure() (time capture.Seconds) {
	for _, e := range p.options.Exposures {
		if e.Of == "" {
			time = e.Time
		}
	}
	return time
}

// settleExposures lets exposures be unknown only where that cannot put frames on different scales.
func (p *Plan) settleExposures() error {
	for _, e := range p.options.Exposures {
		if e.Of != "" && !slices.ContainsFunc(p.Frames, e.isFor) {
			return fmt.Errorf("--exposure names %q, which is neither a filter nor a frame's file", e.Of)
		}
	}
	for i, f := range p.Frames {
		p.Frames[i].Exposure = cmp.Or(p.givenExposure(f), f.Exposure, stated(p.defaultExposure(), Flag))
	}
	for _, f := range p.Frames {
		if reason := p.needsExposure(f); reason != "" {
			return fmt.Errorf("%s needs an exposure, because %s: give --exposure '%s=TIME', or --exposure TIME for all that lack one",
				f.Label(), reason, filepath.Base(f.Path))
		}
	}
	if !p.Frames[0].Exposure.known() {
		p.Warn(warn.Caution("exposure-unknown",
			"the light frames have no exposures, so each filter's must be what it was in the calibration's shoot; --exposure gives them"))
	}
	return nil
}

// needsExposure says why a frame cannot do without the exposure that it lacks, or returns "".
func (p *Plan) needsExposure(f Frame) string {
	if f.Exposure.Value > 0 || f.Exposure.known() && f.Kind.Value == capture.Dark {
		return ""
	}
	for _, other := range p.Frames {
		sameKind := other.Kind.Value == f.Kind.Value
		sameFilter := other.Filter.Value == f.Filter.Value
		switch {
		case sameKind && other.Exposure.known() && other.picture != f.picture && (f.Kind.Value != capture.Flat || sameFilter):
			return fmt.Sprintf("other %s frames have one", f.Kind.Value)
		case sameKind && sameFilter && other.picture != f.picture && f.Kind.Value == capture.Light:
			return fmt.Sprintf("filter %s has several frames", f.Filter.Value)
		case sameKind && other.picture != f.picture && f.Kind.Value == capture.Dark && p.Frames[0].Exposure.known():
			return "the darks may differ in it"
		}
	}
	return ""
}
