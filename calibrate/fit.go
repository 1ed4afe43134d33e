package calibrate

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/warn"
)

// Options choose how to fit. The zero value is the paper's fit, less any patches that do not belong.
type Options struct {
	Method Method
	// KeepOutliers names the patches that do not belong, but fits them all the same.
	KeepOutliers bool
	// CorrectLight fits the matrix as if the charts had none of the uneven light and veiling glare that they show.
	// The errors stay those of the developed image, which keeps both.
	CorrectLight bool
	// Corrections are those with which [FromShoot] opens the shoot.
	Corrections linear.Options
}

// sample is a pair of responses and the colour that they should give.
type sample struct {
	response []float64
	colour   colorimetry.XYZ
	weight   float64
}

// training is what a model is fitted to.
type training struct {
	patches []sample
	// plate is nil if there is none.
	plate   *sample
	white   colorimetry.XYZ
	filters int
}

// recipe is a method other than Auto, and the strength of its regularisation.
type recipe struct {
	method Method
	ridge  float64
}

func (r recipe) fit(t training) (Model, error) {
	if r.method == LeastSquares {
		return leastSquares(t, r.ridge)
	}
	return perceptual(t, r.method, r.ridge)
}

// Fit fits a calibration to the usable patches of all charts and the white plate.
// Responses that cannot determine it give a [SingularError].
func Fit(m *Measurement, options Options) (*Calibration, error) {
	method, err := ParseMethod(string(options.Method))
	if err != nil {
		return nil, err
	}
	c := &Calibration{
		Lens: m.Lens, Camera: m.Camera, Date: time.Now().UTC().Truncate(time.Second), Shoot: m.Shoot, Simulated: m.Simulated,
		Filters: m.Filters, Light: m.Light, Plate: m.Plate, Charts: slices.Clone(m.Charts),
		Patches: slices.Clone(m.Patches),
	}
	c.Version = c.neededVersion()
	c.warn(warn.Merge(m.Warnings, m.WarningDetails)...)
	c.Signature = m.Signature
	f := fitting{Calibration: c}
	c.Unscaled = m.isTable()
	d := diagnose(m)
	if d != nil {
		f.targets = d.apply(c, options)
	}
	c.Condition, err = condition(f.training(nil))
	if err != nil {
		return nil, err
	}
	best, err := f.choose(method)
	if err != nil {
		return nil, err
	}
	c.Model, c.Errors = best.model, score(c.Patches, best.model, c.Light.White)
	c.reportCrossValidation(best)
	c.fitSpectra()
	if !hasCause(c.WarningDetails) {
		c.reportOverfitting()
		c.reportCurvedGreys()
	}
	c.reportNoise(m.samples)
	if !c.Passes() {
		c.WarningDetails = slices.Insert(c.WarningDetails, 0, c.failure())
		c.Warnings = c.WarningDetails.Texts()
	}
	return c, nil
}

// reportCurvedGreys warns of greys that follow a power of their luminance, which no fit can mend.
func (c *Calibration) reportCurvedGreys() {
	const minExponent, maxExponent = 0.8, 1.25
	greys := c.Errors.GreyScale
	if greys != nil && (greys.Exponent < minExponent || greys.Exponent > maxExponent) {
		c.warn(warn.Serious("greys-curved", "the greys follow their luminance to the power %.2f, not 1: the frames look gamma-encoded, "+
			"or there is much glare or a wrong black level; use the camera's linear counts, with darks", greys.Exponent))
	}
}

// fitting is a calibration whose model is being chosen.
type fitting struct {
	*Calibration
	// targets, if not nil, are the colours that the patches are fitted to. They are scored against their references all the same.
	targets []colorimetry.XYZ
}

func (c fitting) target(patch int) colorimetry.XYZ {
	if c.targets != nil {
		return c.targets[patch]
	}
	return c.Patches[patch].Reference
}

// training returns the plate and the patches in use, but for those whose index is held out.
func (c fitting) training(heldOut func(i int) bool) training {
	t := training{white: c.Light.White, filters: len(c.Filters)}
	if c.Plate != nil {
		t.plate = &sample{response: c.Plate, colour: c.Light.plateColour(), weight: 1}
	}
	for i, p := range c.Patches {
		if p.LeftOut == "" && (heldOut == nil || !heldOut(i)) {
			t.patches = append(t.patches, sample{response: p.Response, colour: c.target(i), weight: cmp.Or(p.Weight, 1)})
		}
	}
	return t
}

// recipes lists what a method may try, simplest first. Few patches for each coefficient call for regularisation.
// The paper's fit stays plain with three filters. With more it may amplify noise, so a ridge is always tried.
func (c fitting) recipes(method Method) (recipes []recipe) {
	patches, filters := float64(len(c.training(nil).patches)), float64(len(c.Filters))
	add := func(method Method, regularise bool) {
		recipes = append(recipes, recipe{method: method, ridge: 0})
		for ridge := 0.01; regularise && ridge < 1001; ridge *= 10 {
			recipes = append(recipes, recipe{method: method, ridge: ridge})
			if method == LeastSquares { // which is quick enough for finer steps
				recipes = append(recipes, recipe{method: method, ridge: 3 * ridge})
			}
		}
	}
	// Where the patches are enough, filters that are not independent are a fault, which a ridge would hide.
	dependent := c.Condition > maxCondition && patches >= 1.5*filters
	if method == LeastSquares || method == Auto {
		add(LeastSquares, filters > 3 && (!dependent || method == Auto))
	}
	if method == Perceptual || method == Auto {
		add(Perceptual, filters > 3 && patches < 6*filters)
	}
	if method == RootPolynomial || method == Auto {
		add(RootPolynomial, patches < 6*(filters+3))
	}
	return recipes
}

// trial is a recipe's model, and how it does on patches that it has not seen.
type trial struct {
	model Model
	// unseen are the patches, each scored by a fit that left it out. It is nil if such a fit failed, and err then says why.
	unseen  []Patch
	summary Errors
	err     error
}

// standardError is that of the mean CIEDE2000 of the unseen patches.
func (t *trial) standardError() float64 {
	var differences []float64
	for _, p := range t.unseen {
		if p.LeftOut == "" {
			differences = append(differences, p.Result.DeltaE00)
		}
	}
	return stat.StdErr(stat.StdDev(differences, nil), float64(len(differences)))
}

// choose returns the trial with the least cross-validated error. A later method must be clearly better than an earlier one.
// A ridge dulls the colours beyond the charts', so it must beat plain least squares by more than chance.
func (c fitting) choose(method Method) (best *trial, err error) {
	const clearlyBetter = 0.95
	means := map[Method]float64{}
	toBeat := math.Inf(1)
	for _, r := range c.recipes(method) {
		model, fitErr := r.fit(c.training(nil))
		if fitErr != nil {
			err = cmp.Or(err, fitErr)
			continue
		}
		t := c.crossValidate(r, model)
		mean := t.summary.DeltaE00.Mean
		if r.method == LeastSquares && t.unseen != nil {
			if r.ridge == 0 {
				toBeat = mean - t.standardError()
			} else if mean > toBeat {
				continue
			}
		}
		earlier, tried := means[r.method]
		if t.unseen != nil && (!tried || mean < earlier) {
			means[r.method] = mean
		}
		margin := 1.0
		if best != nil && best.model.Fit != r.method {
			margin = clearlyBetter
		}
		if best == nil || t.unseen != nil && (best.unseen == nil || mean < margin*best.summary.DeltaE00.Mean) {
			best = t
		}
	}
	if best == nil {
		return nil, err
	}
	if method == Auto {
		c.Candidates = means
	}
	return best, nil
}

// crossValidate scores each patch under a fit that has not seen it.
// With more than maxFolds patches, several are left out at a time.
func (c fitting) crossValidate(r recipe, model Model) *trial {
	const maxFolds, foldsForManyPatches = 256, 20
	folds := len(c.Patches)
	if folds > maxFolds {
		folds = foldsForManyPatches
	}
	t := &trial{model: model, unseen: slices.Clone(c.Patches)}
	t.err = parallel.Each(context.Background(), folds, func(fold int) error {
		without, err := r.fit(c.training(func(i int) bool { return i%folds == fold }))
		for i := fold; err == nil && i < len(c.Patches); i += folds {
			p := c.Patches[i]
			if p.LeftOut == "" {
				t.unseen[i].Result = compare(p.Reference, without.XYZ(p.Response), c.Light.White)
			}
		}
		return err
	})
	if t.err != nil {
		t.unseen = nil
	} else {
		t.summary = summarise(t.unseen)
	}
	return t
}

func (c *Calibration) reportCrossValidation(t *trial) {
	if t.unseen == nil {
		c.warn(warn.Serious("not-cross-validated", "there are no leave-one-out errors, because with a patch fewer %v", t.err))
		return
	}
	c.CrossValidated = &t.summary
	for i, p := range c.Patches {
		if p.LeftOut == "" {
			p.Result.CrossValidatedE00 = &t.unseen[i].Result.DeltaE00
		}
	}
}

func (c *Calibration) reportOverfitting() {
	const maxRatio, minVisibleDifference = 1.5, 0.5
	fitted, unseen := c.Errors.DeltaE00.Mean, cmp.Or(c.CrossValidated, &c.Errors).DeltaE00.Mean
	if unseen > maxRatio*fitted && unseen > fitted+minVisibleDifference {
		c.warn(warn.Caution("overfitted", "the leave-one-out error (mean CIEDE2000 %.2f) is much worse than the fitted one (%.2f): "+
			"the fit follows these patches and will do worse on other colours; use more patches, fewer filters or --fit auto", unseen, fitted))
	}
}
