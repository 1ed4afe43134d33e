package calibrate

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/warn"
)

// Verification is how a calibration does on a chart shoot that it was not fitted to.
type Verification struct {
	Errors
	// Spectral is nil unless the calibration has a spectral model and the references are spectra.
	Spectral *SpectralErrors `json:"spectral,omitempty"`
	// Drift is nil if the shoot has none of the calibration's charts.
	Drift *Drift `json:"drift"`
	// Gains are the white-plate correction, which takes out what the filters have drifted by as a whole.
	Gains          []float64 `json:"gains"`
	Results        []Patch   `json:"results"`
	Warnings       []string  `json:"warnings"`
	WarningDetails warn.List `json:"warning_details"`
}

// Drift sums up, in CIEDE2000, how far the results for the same patches have moved.
type Drift struct {
	Mean float64 `json:"mean"`
	Max  float64 `json:"max"`
}

// Verify scores the patches of a measurement as a developed image would show them, white-plate correction included.
func (c *Calibration) Verify(m *Measurement) (*Verification, error) {
	if !slices.ContainsFunc(m.Patches, func(p Patch) bool { return p.LeftOut == "" }) {
		return nil, errors.New("no patch could be read")
	}
	if err := c.checkCamera(m.Camera); err != nil && !m.isTable() {
		return nil, err
	}
	results, balance, err := c.develop(m)
	if err != nil {
		return nil, err
	}
	v := &Verification{
		Errors:   summarise(results),
		Gains:    balance.Gains,
		Results:  results,
		Spectral: scoreSpectra(results),
	}
	if v.Spectral != nil {
		v.SpectralRMS = &v.Spectral.RMS
	}
	log := warn.NewLog(slices.Concat(warn.Merge(m.Warnings, m.WarningDetails), balance.WarningDetails)...)
	log.Warn(c.fittedAlready(m)...)
	// Outliers and bad light are reported, but stay in the errors.
	d := diagnose(m)
	if d != nil {
		log.Warn(d.lightingWarnings(m.Charts, "")...)
		for _, suspect := range d.outliers {
			log.Warn(warn.Caution("patch-outlier", "%s is suspect: %s", m.Patches[suspect.patch].Label(), suspect.cause))
		}
	}
	v.Warnings, v.WarningDetails = log.Warnings, log.WarningDetails
	if then, _, err := c.develop(c.measurement()); err == nil && !m.isTable() {
		v.Drift = drift(then, c.Charts, results, m.Charts)
	}
	return v, nil
}

// fittedAlready warns if many of a measurement's responses are the very ones that the calibration was fitted to.
func (c *Calibration) fittedAlready(m *Measurement) warn.List {
	// Aligning the same frames again moves a response a little. A new exposure moves it more, by its shutter, lamp and noise.
	const maxChange, minShare = 1e-4, 0.25
	order, err := c.Order(m.Filters)
	if err != nil {
		return nil
	}
	fitted := map[int][][]float64{} // by the patch's number alone, since the charts may be listed in another order
	for _, p := range c.Patches {
		if p.LeftOut == "" {
			fitted[p.Number] = append(fitted[p.Number], p.Response)
		}
	}
	unchanged := func(then, now float64) bool { return math.Abs(now-then) <= maxChange*math.Abs(then) }
	repeated := 0
	for _, p := range m.Patches {
		isRepeatOf := func(then []float64) bool { return slices.EqualFunc(then, reorder(p.Response, order), unchanged) }
		if p.Response != nil && slices.ContainsFunc(fitted[p.Number], isRepeatOf) {
			repeated++
		}
	}
	if float64(repeated) < minShare*float64(len(m.Patches)) {
		return nil
	}
	return warn.List{warn.Caution("verified-on-fit", "these seem to be the very responses that the calibration was fitted to, "+
		"so the errors are too low: verify on another chart, or report the leave-one-out errors of calibrate")}
}

// develop returns a measurement's patches with their results after the white-plate correction.
func (c *Calibration) develop(m *Measurement) ([]Patch, *Balance, error) {
	order, err := c.Order(m.Filters)
	if err != nil {
		return nil, nil, err
	}
	balance, err := c.balanceOnMeasurement(m, order)
	if err != nil {
		return nil, nil, err
	}
	patches := slices.Clone(m.Patches)
	for i, p := range patches {
		if p.Response == nil {
			continue
		}
		response := reorder(p.Response, order)
		patches[i].Result = compare(p.Reference, c.XYZ(multiply(response, balance.Gains)), m.Light.White)
		if c.Spectral != nil {
			patches[i].Estimate = c.Spectral.Reflectance(multiply(response, balance.SurfaceGains))
		}
	}
	return patches, balance, nil
}

func (c *Calibration) balanceOnMeasurement(m *Measurement, order []int) (*Balance, error) {
	if m.isTable() {
		return c.balanceOnTable(order, m.Light), nil
	}
	b, err := c.balanceOn(m.Plate, order, m.Light)
	if err != nil {
		return nil, err
	}
	if err := c.compareRig(b, m.Signature, m.Plate, nil); err != nil {
		return nil, err
	}
	b.SurfaceGains = c.surfaceGains(m.Plate, b)
	return b, nil
}

// DriftFrom compares what this calibration and an earlier one make of this one's patches.
// It is nil if they are for different filters.
func (c *Calibration) DriftFrom(earlier *Calibration) *Drift {
	then, _, errThen := earlier.develop(c.measurement())
	now, _, errNow := c.develop(c.measurement())
	if errThen != nil || errNow != nil {
		return nil
	}
	return drift(then, c.Charts, now, c.Charts)
}

// measurement returns what the calibration was fitted to.
func (c *Calibration) measurement() *Measurement {
	return &Measurement{Filters: c.Filters, Light: c.Light, Plate: c.Plate, Charts: c.Charts, Patches: c.Patches}
}

// drift compares the errors of patches at the same place on the same charts.
// Errors, not colours, are compared, so that a small change of light or of reference is not taken for drift.
func drift(then []Patch, chartsThen []Chart, now []Patch, chartsNow []Chart) *Drift {
	var moves []float64
	same := sameCharts(then, chartsThen, now, chartsNow)
	for _, p := range now {
		i := slices.IndexFunc(then, func(q Patch) bool { return q.Chart == p.Chart && q.Number == p.Number })
		if i < 0 || p.LeftOut != "" || then[i].LeftOut != "" || !same[p.Chart] {
			continue
		}
		expected := p.Result.Reference
		for k := range expected {
			expected[k] += then[i].Result.Measured[k] - then[i].Result.Reference[k]
		}
		moves = append(moves, colorimetry.DeltaE00(expected, p.Result.Measured))
	}
	if moves == nil {
		return nil
	}
	return &Drift{Mean: stat.Mean(moves, nil), Max: slices.Max(moves)}
}

// sameCharts marks, by number, the charts that have the same layout in both and about the same references.
func sameCharts(then []Patch, chartsThen []Chart, now []Patch, chartsNow []Chart) map[int]bool {
	// A chart that is measured again, or under another lamp of the same kind, moves less than this in the mean.
	const maxDifference = 1.5
	differences := map[int][]float64{}
	for _, p := range now {
		i := slices.IndexFunc(then, func(q Patch) bool { return q.Chart == p.Chart && q.Number == p.Number })
		if i >= 0 && p.Result != nil && then[i].Result != nil && chartsThen[p.Chart-1].Layout == chartsNow[p.Chart-1].Layout {
			differences[p.Chart] = append(differences[p.Chart], colorimetry.DeltaE00(then[i].Result.Reference, p.Result.Reference))
		}
	}
	same := map[int]bool{}
	for chart, list := range differences {
		same[chart] = stat.Mean(list, nil) < maxDifference
	}
	return same
}
