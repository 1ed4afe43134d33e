package calibrate

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/tristim/tristim/colorimetry"
)

// SingularError reports responses that do not determine a fit.
type SingularError struct {
	// Condition is the ratio of the largest singular value to the one that is too small.
	Condition float64
	// Patches is the number of usable patches, the plate included.
	Patches, Filters int
}

func (e *SingularError) Error() string {
	if e.Patches <= e.Filters {
		return fmt.Sprintf("the fit is singular: %d usable patches are too few for %d filters", e.Patches, e.Filters)
	}
	return fmt.Sprintf("the fit is singular (condition number %.3g): the filters see the patches alike; "+
		"check that the wheel turned between frames and that the chart has colours of every hue", e.Condition)
}

// sample is a pair of responses and the colour that they should give.
type sample struct {
	response []float64
	colour   colorimetry.XYZ
}

// Fit fits a calibration to the usable patches of all charts and the white plate.
// Responses that cannot determine it give a [SingularError].
func Fit(m *Measurement) (*Calibration, error) {
	c := &Calibration{
		Version: Version, Date: time.Now().UTC().Truncate(time.Second), Shoot: m.Shoot, Simulated: m.Simulated,
		Filters: m.Filters, Light: m.Light, Plate: m.Plate, Charts: m.Charts,
		Patches: slices.Clone(m.Patches), Warnings: slices.Clone(m.Warnings),
	}
	var err error
	if c.Model, c.Condition, err = leastSquares(c.samples(-1), len(c.Filters)); err != nil {
		return nil, err
	}
	c.Errors = score(c.Patches, c.Model, c.Light.White)
	c.crossValidate()
	return c, nil
}

// samples returns the plate and the patches in use, but for the one at index skip.
func (c *Calibration) samples(skip int) []sample {
	var samples []sample
	if c.Plate != nil {
		samples = append(samples, sample{c.Plate, c.Light.White})
	}
	for i, p := range c.Patches {
		if p.LeftOut == "" && i != skip {
			samples = append(samples, sample{p.Response, p.Reference})
		}
	}
	return samples
}

// crossValidate scores each patch under a fit that has not seen it.
func (c *Calibration) crossValidate() {
	unseen := slices.Clone(c.Patches)
	for i, p := range c.Patches {
		if p.LeftOut != "" {
			continue
		}
		model, _, err := leastSquares(c.samples(i), len(c.Filters))
		if err != nil {
			c.Warnings = append(c.Warnings, fmt.Sprintf("there are no leave-one-out errors, because without %s %v", p.Label(), err))
			return
		}
		unseen[i].Result = compare(p.Reference, model.XYZ(p.Response), c.Light.White)
		p.Result.CrossValidatedE00 = &unseen[i].Result.DeltaE00
	}
	errors := summarise(unseen)
	c.CrossValidated = &errors

	const muchWorse, visible = 1.5, 0.5
	if fitted, left := c.Errors.DeltaE00.Mean, errors.DeltaE00.Mean; left > muchWorse*fitted && left > fitted+visible {
		c.Warnings = append(c.Warnings, fmt.Sprintf("the leave-one-out error (mean CIEDE2000 %.2f) is much worse than the fitted one (%.2f): "+
			"the fit follows these patches and will do worse on other colours; use more patches or fewer filters", left, fitted))
	}
}

// Limits on the ratio of the first singular value to the third, past which the filters do not see in three
// dimensions, and to the last, past which rounding decides the fit.
const widestOfThree, widestOfAll = 500, 1e7

// leastSquares returns the matrix M that minimises Σ |M r - XYZ|², and the condition number.
func leastSquares(samples []sample, filters int) (Model, float64, error) {
	if len(samples) <= filters {
		return Model{}, 0, &SingularError{math.Inf(1), len(samples), filters}
	}
	responses, colours := mat.NewDense(len(samples), filters, nil), mat.NewDense(len(samples), 3, nil)
	for i, s := range samples {
		responses.SetRow(i, s.response)
		colours.SetRow(i, s.colour[:])
	}
	lengths := make([]float64, filters)
	for j := range lengths {
		lengths[j] = max(mat.Norm(responses.ColView(j), 2), math.SmallestNonzeroFloat64)
	}
	responses.Apply(func(_, j int, v float64) float64 { return v / lengths[j] }, responses)

	var svd mat.SVD
	if !svd.Factorize(responses, mat.SVDThin) {
		return Model{}, 0, &SingularError{math.Inf(1), len(samples), filters}
	}
	values := svd.Values(nil)
	condition := values[0] / values[filters-1]
	if !(values[0] < widestOfThree*values[2] && condition < widestOfAll) {
		return Model{}, 0, &SingularError{condition, len(samples), filters}
	}
	var solution mat.Dense
	svd.SolveTo(&solution, colours, filters)
	solution.Apply(func(j, _ int, v float64) float64 { return v / lengths[j] }, &solution)
	return Model{LeastSquares, [][]float64{mat.Col(nil, 0, &solution), mat.Col(nil, 1, &solution), mat.Col(nil, 2, &solution)}}, condition, nil
}
