package calibrate

import (
	"fmt"
	"math"
	"slices"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/warn"
)

// diagnosis is what is wrong with the charts of a measurement.
type diagnosis struct {
	lighting []Lighting
	outliers []outlier
}

// outlier is a patch, by its index, that does not agree with the others.
type outlier struct {
	patch int
	cause string
}

// A patch is an outlier if its error, allowing for its leverage, exceeds both of these.
const (
	minOutlierError   = 3 // in CIEDE2000
	minOutlierMedians = 7 // in multiples of the patches' median error
)

// fitRobustly fits the joint model without the patches that do not belong, and gives them a weight of 0.
// It gives nil if the patches are too few to tell.
func fitRobustly(m *Measurement) (fit *jointFit, weights []float64) {
	const minPatches = 12
	if len(m.Charts) == 0 || len(m.Patches) < minPatches {
		return nil, nil
	}
	model := newJointModel(m)
	_, unknowns := model.design.Dims()
	if len(model.used) < minPatches || 3*len(model.used) < 2*unknowns {
		return nil, nil
	}
	weights = model.suspectsLeftOut()
	fit, _ = model.solve(weights)
	return fit, weights
}

// diagnose looks for patches that do not belong and for faults in the light.
// It gives nil if the patches are too few to tell or have no places, or if a fault is known that would pass for those.
func diagnose(m *Measurement) *diagnosis {
	const maxOutlierShare = 0.25
	if hasCause(m.WarningDetails) || m.isTable() {
		return nil
	}
	fit, clean := fitRobustly(m)
	if fit == nil {
		return nil
	}
	misfits := make([]float64, len(clean))
	var cleanMisfits []float64
	for k := range misfits {
		length, leverage := fit.misfit(k)
		// The fit is drawn towards a patch that is in it, and adds its own error to one that is not.
		if clean[k] > 0 {
			misfits[k] = length / math.Sqrt(max(1-leverage, 0.01))
			cleanMisfits = append(cleanMisfits, misfits[k])
		} else {
			misfits[k] = length / math.Sqrt(1+leverage)
		}
	}
	const medianOfChi3 = 1.54 // the median length of a vector of three standard normal errors
	median := robust.Median(cleanMisfits)
	d := &diagnosis{}
	for chart := range m.Charts {
		d.lighting = append(d.lighting, fit.lighting(chart, median/medianOfChi3))
	}
	for k, e := range misfits {
		if e > max(minOutlierError, minOutlierMedians*median) {
			d.outliers = append(d.outliers, outlier{patch: fit.used[k]})
		}
	}
	if float64(len(d.outliers)) > maxOutlierShare*float64(len(misfits)) {
		// With this many outliers the whole fit is bad, so none is singled out.
		return nil
	}
	d.explain(fit)
	return d
}

// suspectsLeftOut returns a weight of 0 for each patch that a robust fit leaves far off, and 1 for the others.
// The fit is reweighted least squares with Cauchy's weights.
func (j *jointModel) suspectsLeftOut() []float64 {
	const iterations, mediansToHalfWeight = 12, 2
	weights := slices.Repeat([]float64{1}, len(j.used))
	lengths := make([]float64, len(j.used))
	for range iterations {
		fit, ok := j.solve(weights)
		if !ok {
			break
		}
		for k := range lengths {
			lengths[k], _ = fit.misfit(k)
		}
		scale := max(mediansToHalfWeight*robust.Median(lengths), minOutlierError/4.0)
		for k, length := range lengths {
			weights[k] = 1 / (1 + length*length/(scale*scale))
		}
	}
	limit := max(minOutlierError, minOutlierMedians*robust.Median(lengths))
	for k, length := range lengths {
		if length > limit {
			weights[k] = 0
		} else {
			weights[k] = 1
		}
	}
	return weights
}

// explain gives each outlier its likeliest cause.
func (d *diagnosis) explain(fit *jointFit) {
	const sameColour = 5
	patches := fit.m.Patches
	white := fit.m.Light.White
	place := places(fit.m)
	// against returns what patch i looks like, and what the reference of patch k would look like there.
	against := func(i, k int) (seen, expected colorimetry.Lab) {
		lit := d.lighting[patches[i].Chart-1].apply(patches[k].Reference, white, place[i])
		return fit.seen(patches[i].Response).Lab(white), lit.Lab(white)
	}
	for n, f := range d.outliers {
		seen, expected := against(f.patch, f.patch)
		difference := colorimetry.DeltaE00Vector(expected, seen)
		size := colorimetry.DeltaE00(expected, seen)
		twin := slices.IndexFunc(d.outliers, func(other outlier) bool {
			return other.patch != f.patch && colorimetry.DeltaE00(against(f.patch, other.patch)) < min(sameColour, size/2)
		})
		cause := "it has another colour than its reference, so it may be faded or mislabelled"
		switch {
		case twin >= 0:
			cause = "it has the colour of " + patches[d.outliers[twin].patch].Label() + ", so they may be swapped"
		case difference[0] > size/2:
			cause = "it is lighter than its reference, as with glare"
		case difference[0] < -size/2:
			cause = "it is darker than its reference, so it may be soiled or shaded"
		}
		d.outliers[n].cause = fmt.Sprintf("%s (CIEDE2000 %.1f)", cause, size)
	}
}

// lightingWarnings describe the faults in the charts' light. outcome ends each text.
func (d *diagnosis) lightingWarnings(charts []Chart, outcome string) (warnings warn.List) {
	// From these on, a fault moves the colours of a whole image by about 1 CIEDE2000.
	const seriousSlope, seriousLevel, seriousGlare, seriousLack = 0.15, 0.05, 0.015, 0.005
	add := func(serious bool, w warn.Warning) {
		w.Text += outcome
		if !serious {
			w.Severity = warn.LevelCaution
		}
		warnings.Add(w)
	}
	for i, l := range d.lighting {
		name := fmt.Sprintf("chart %d (%s)", i+1, charts[i].Layout)
		if l.Slope != [2]float64{} {
			add(math.Hypot(l.Slope[0], l.Slope[1]) > seriousSlope, warn.Serious("light-uneven",
				"the light on %s is uneven, by %+.0f %% from left to right and %+.0f %% from top to bottom", name, 100*l.Slope[0], 100*l.Slope[1]))
		}
		if l.Level != 0 {
			add(math.Abs(l.Level) > seriousLevel, warn.Serious("light-level", "%s is %+.0f %% brighter, against the plate, than its reference "+
				"says: the light is uneven between them, or the plate needs its white_plate.reflectance", name, 100*l.Level))
		}
		if l.Glare > 0 {
			add(l.Glare > seriousGlare, warn.Serious("glare",
				"veiling glare, or a black level that was not subtracted, adds %.1f %% of white to %s", 100*l.Glare, name))
		} else if l.Glare < 0 {
			add(-l.Glare > seriousLack, warn.Serious("black-too-low", "%s lacks %.1f %% of white in every patch: "+
				"check the darks, and whether its reference includes glare", name, -100*l.Glare))
		}
	}
	return warnings
}

// apply leaves the outliers out of a calibration that is yet to be fitted, and reports the light.
// If that is to be corrected, it returns the colours to fit the patches to in place of their references.
func (d *diagnosis) apply(c *Calibration, options Options) (targets []colorimetry.XYZ) {
	for i := range c.Charts {
		c.Charts[i].Lighting = &d.lighting[i]
	}
	outcome := "; it bends the fit: mend it and shoot again, since --correct-light corrects only the matrix, not the images or these errors"
	if options.CorrectLight {
		outcome = "; the fit allows for it, but developed images keep it, and so do the errors"
		for i, place := range places(c.measurement()) {
			p := c.Patches[i]
			targets = append(targets, d.lighting[p.Chart-1].apply(p.Reference, c.Light.White, place))
		}
	}
	c.warn(d.lightingWarnings(c.Charts, outcome)...)
	for _, f := range d.outliers {
		p := &c.Patches[f.patch]
		verdict := " is suspect: "
		if !options.KeepOutliers {
			p.LeftOut = f.cause
			verdict = " is left out: "
		}
		c.warn(warn.Caution("patch-outlier", "%s", p.Label()+verdict+f.cause))
	}
	return targets
}
