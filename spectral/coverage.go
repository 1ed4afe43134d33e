package spectral

import "fmt"

// The range that colorimetry needs, in nm. The ends are 10 nm inside 400-700 to admit offset grids.
const (
	latestStart = 410
	earliestEnd = 690
	widestGap   = 25
)

// CheckColorimetric refuses a spectrum whose XYZ would be a guess: one that does not reach from
// 410 to 690 nm, or has a step above 25 nm there. Krinov's 400-650 nm spectra fail: holding their
// last value misses the rise of foliage in the red. A sample with only XYZ or Lab passes.
func (s Sample) CheckColorimetric() error {
	err := s.checkCoverage()
	if err != nil && s.Line > 0 {
		return fmt.Errorf("line %d: %w", s.Line, err)
	}
	return err
}

func (s Sample) checkCoverage() error {
	nm := s.Wavelengths
	if len(nm) == 0 {
		if s.XYZ == nil && s.Lab == nil {
			return fmt.Errorf("sample %q has no spectrum, XYZ or Lab", s.Name)
		}
		return nil
	}
	if first, last := nm[0], nm[len(nm)-1]; first > latestStart || last < earliestEnd {
		return fmt.Errorf("sample %q covers only %g-%g nm, too short for colorimetry; give at least 400-700 nm",
			s.Name, first, last)
	}
	for i := 1; i < len(nm); i++ {
		if nm[i]-nm[i-1] > widestGap && nm[i] > latestStart && nm[i-1] < earliestEnd {
			return fmt.Errorf("sample %q has no values between %g and %g nm; colorimetry needs steps of at most %d nm",
				s.Name, nm[i-1], nm[i], widestGap)
		}
	}
	return nil
}
