package station

import (
	"strconv"
	"testing"
	"time"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/spectral"
)

func TestAPatchThatWasMissedIsDoubted(t *testing.T) {
	_, spectra := colorimetry.ColorChecker()
	stored := &spectral.Set{}
	for i, spectrum := range spectra {
		stored.Samples = append(stored.Samples, spectral.Sample{Name: strconv.Itoa(i + 1), Spectrum: spectrum})
	}
	checker, err := chart.ParseLayout("colorchecker24")
	expect.NoError(t, err)
	unpublished, err := chart.ParseLayout("4x6")
	expect.NoError(t, err)
	for patch := 2; patch <= 24; patch++ {
		expect.Equal(t, "doubt of a good patch", judgePatch(checker, stored, patch, patch-1).Doubt, "")
		expect.Equal(t, "the same on another chart", judgePatch(unpublished, stored, patch, patch-1).Doubt, "")
		stored.Samples[patch-1].Spectrum = spectra[patch-2]
		expect.Contains(t, judgePatch(checker, stored, patch, patch-1).Doubt, "does not look like")
		expect.Contains(t, judgePatch(unpublished, stored, patch, patch-1).Doubt, "looks the same")
		stored.Samples[patch-1].Spectrum = spectra[patch-1]
	}
}

func TestDurationsAreRoundedForPeople(t *testing.T) {
	expect.Equal(t, "exposure", threeFigures(51611288*time.Nanosecond).String(), "51.6ms")
}
