package sequence

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
)

// noteInstruments puts the instruments' identities before the conditions of their readings, and keeps their warnings.
func (s *session) noteInstruments() {
	var names []string
	for _, instrument := range []io.Closer{s.rig.Camera, s.rig.Wheel, s.rig.Radiometer} {
		if identifier, ok := instrument.(devices.Identifier); ok {
			names = append(names, identifier.Identity())
		}
		if warner, ok := instrument.(devices.Warner); ok {
			for _, warning := range warner.Warnings() {
				s.warn(warning)
			}
		}
	}
	s.shoot.Instruments = append(names, s.shoot.Instruments...)
}

// measure takes a reading of the subject, and notes its conditions in the shoot unless they are there already.
func (s *session) measure(ctx context.Context, subject string) (colorimetry.Spectrum, error) {
	radiance, err := s.rig.Radiometer.Measure(ctx)
	reporter, ok := s.rig.Radiometer.(devices.ConditionReporter)
	if err != nil || !ok {
		return radiance, err
	}
	conditions, err := reporter.Conditions(ctx)
	note := fmt.Sprintf("%s measured with: %s", subject, conditions)
	if conditions != "" && !slices.Contains(s.shoot.Instruments, note) {
		s.shoot.Instruments = append(s.shoot.Instruments, note)
	}
	return radiance, err
}
