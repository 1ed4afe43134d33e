package calibrate

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/warn"
)

// Balance is the white-plate correction of one shoot under a calibration.
type Balance struct {
	// Order gives, for each of the calibration's filters, the shoot's channel, and Gains what to multiply it by.
	Order []int
	Gains []float64
	// SurfaceGains take the place of Gains for the spectral model, which gives reflectance however strong the light.
	SurfaceGains []float64
	// Light is the white and the scale of the resulting XYZ.
	Light Light
	// Warnings include the calibration's verdict, if it fails, and its serious warnings.
	Warnings       []string
	WarningDetails warn.List
}

func (b *Balance) warn(warnings ...warn.Warning) {
	warn.Record(&b.Warnings, &b.WarningDetails, warnings...)
}

// warnOfCause puts warnings ahead of others as severe, which may be their symptoms. A failing calibration stays first.
func (b *Balance) warnOfCause(warnings warn.List) {
	after := 0
	if len(b.WarningDetails) > 0 && b.WarningDetails[0].Code == "calibration-fails" {
		after = 1
	}
	b.WarningDetails = slices.Insert(b.WarningDetails, after, warnings...).Sorted()
	b.Warnings = append([]string(nil), b.WarningDetails.Texts()...)
}

// Balance finds the gains for which the calibration gives the plate's measured XYZ.
//
// Three filters leave one solution. With more, the gains restore the plate's responses at calibration, scaled to its
// measured luminance, and are changed as little as will follow a change in its measured chromaticity; under a light of
// another colour they start out equal instead. A plate that was not measured is taken to have Y = 100.
// With no plate, the light is taken to be the calibration's.
func (c *Calibration) Balance(ctx context.Context, shoot *capture.Shoot, channels *linear.Channels) (*Balance, error) {
	order, err := c.Order(channels.Filters)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", shoot.Dir, err)
	}
	if err := c.checkCamera(channels.Options.Camera); err != nil {
		return nil, fmt.Errorf("%s: %w", shoot.Dir, err)
	}
	fallback := Light{Name: "the calibration's", White: c.Light.White.WithY(100), Spectrum: c.Light.Spectrum}
	white, err := readWhite(ctx, shoot, channels, fallback)
	if err != nil {
		return nil, err
	}
	b, err := c.balanceOn(white.response, order, white.light)
	if err == nil {
		err = c.compareRig(b, channels.Signature(), white.response, channels.Overview())
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", shoot.Dir, err)
	}
	b.SurfaceGains = c.surfaceGains(white.response, b)
	b.warnOfCause(white.warnings)
	if len(slices.Concat(b.WarningDetails, channels.Report.WarningDetails).Only(warn.LevelSerious)) == 0 {
		b.warn(c.impossibleColours(b, channels.Overview())...) // which would otherwise be only a symptom
	}
	return b, nil
}

// balanceOn takes the plate's responses, if any, in the shoot's order.
func (c *Calibration) balanceOn(plate []float64, order []int, light Light) (b *Balance, err error) {
	b = &Balance{Order: order, Light: light}
	b.warn(slices.Concat(c.inheritedWarnings(), light.doubts(), c.compareLight(light))...)
	if plate == nil && c.Unscaled {
		return nil, errors.New("the calibration comes from curves or a table, so it needs a white plate in the shoot to set its scale")
	}
	if plate == nil {
		b.Gains = slices.Repeat([]float64{100 / c.Light.White[1]}, len(order))
		b.warn(warn.Caution("no-plate",
			"the shoot has no white plate, so shutter errors are not corrected, "+
				"and a white has Y = 100 only if the light is as bright as at calibration"))
		return b, nil
	}
	b.Gains, err = c.gains(reorder(plate, order), light)
	cause := slices.IndexFunc(c.WarningDetails, isCause)
	if err != nil && cause >= 0 {
		return nil, fmt.Errorf("the calibration is too far wrong to be applied: %s", c.WarningDetails[cause].Text)
	}
	if err != nil {
		return nil, err
	}
	// Shutter errors cannot explain gains that differ by more than this. Filters' curves are known less well than that.
	maxGainRatio := 1.15
	if c.Unscaled {
		maxGainRatio = 1.25
	}
	ratio := slices.Max(b.Gains) / slices.Min(b.Gains)
	if ratio > maxGainRatio {
		b.warn(warn.Serious("plate-gains",
			"the white plate needs gains that differ by %.0f %% between filters: "+
				"check the filters' names, the exposures and the plate's region", 100*(ratio-1)))
	}
	return b, nil
}

func (c *Calibration) compareLight(light Light) warn.List {
	difference := light.differenceFrom(c.Light)
	if difference == "" {
		return nil
	}
	return warn.List{warn.Serious("light-differs", "the light differs from the calibration's (%s), "+
		"so its errors do not hold: calibrate under this light", difference)}
}

func reorder(values []float64, order []int) []float64 {
	ordered := make([]float64, len(order))
	for i, from := range order {
		ordered[i] = values[from]
	}
	return ordered
}

func (c *Calibration) gains(plate []float64, light Light) ([]float64, error) {
	start := slices.Repeat([]float64{1}, len(plate))
	if len(plate) == 3 || c.Plate == nil || !light.sameColour(c.Light) {
		return c.balance(plate, light.plateColour(), start)
	}
	for i := range start {
		start[i] = c.Plate[i] / plate[i]
	}
	// The fit's own small error at white is kept, since removing it from white would add it to every other colour.
	white := c.XYZ(c.Plate)
	for i := range white {
		white[i] *= light.plateColour()[i] / c.Light.plateColour()[i]
	}
	return c.balance(plate, white.WithY(light.White[1]), start)
}

var errNoBalance = errors.New("no positive gains bring the white plate to its XYZ: check its region and spectrum, and the filters' names")

// balance returns the gains nearest in ratio to a multiple of start under which the model gives white for the plate.
// It is Newton's method, of which a plain matrix needs one step.
func (m Model) balance(plate []float64, white colorimetry.XYZ, start []float64) ([]float64, error) {
	const steps, nudge, closeEnough = 20, 1e-4, 1e-12
	gains := slices.Clone(start)
	floats.Scale(white[1]/m.XYZ(multiply(plate, start))[1], gains)
	slopes := mat.NewDense(3, len(plate), nil)
	for range steps {
		if !(slices.Min(gains) > 0) {
			break
		}
		response := multiply(plate, gains)
		now := m.XYZ(response)
		missing := white.Add(now.Scale(-1))
		if floats.Norm(missing[:], 2) < closeEnough*white[1] {
			return gains, nil
		}
		for i, v := range response {
			response[i] = v * (1 + nudge)
			slope := m.XYZ(response).Add(now.Scale(-1)).Scale(1 / nudge)
			slopes.SetCol(i, slope[:])
			response[i] = v
		}
		// With more unknowns than equations, Solve gives the solution of least norm.
		var change mat.VecDense
		if change.SolveVec(slopes, mat.NewVecDense(3, missing[:])) != nil {
			break
		}
		for i := range gains {
			gains[i] *= 1 + change.AtVec(i)
		}
	}
	return nil, errNoBalance
}

func multiply(a, b []float64) []float64 {
	product := make([]float64, len(a))
	for i := range a {
		product[i] = a[i] * b[i]
	}
	return product
}
