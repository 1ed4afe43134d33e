package lamp

import (
	"fmt"
	"math"
	"slices"

	"github.com/tristim/tristim/capture/camera"
	"github.com/tristim/tristim/internal/robust"
)

// Limits on the standard error of a curve at full scale. A strong curve is worth correcting even where it is known
// less well than maxUncertainty, up to a share maxRelativeUncertainty of its size.
const goodUncertainty, maxUncertainty, maxRelativeUncertainty = 0.002, 0.005, 0.25

// responseFit finds the curve f for which f(long) = ratio f(short + offset) in every band of every pair.
// Shutters err, so each pair has its own ratio, and the curve comes only from how that changes with the level.
// The offset is the error of the pair's darks. The parameters are each pair's log ratio and offset, and then the coefficients.
type responseFit struct {
	pairs        []*pair
	bands        int
	saturation   float64
	shotVariance float64
	// highest is the highest level of any band.
	highest float64
}

func newResponseFit(brackets [][]*pair, saturation float64) *responseFit {
	f := &responseFit{saturation: saturation}
	for _, p := range slices.Concat(brackets...) {
		if len(p.bands) > 0 {
			f.pairs = append(f.pairs, p)
			f.bands += len(p.bands)
			_, long := p.bands[len(p.bands)-1].means()
			f.highest = max(f.highest, long/saturation)
		}
	}
	f.shotVariance = shotVariance(f.pairs)
	return f
}

// fit returns the simplest curve that explains the pairs, or nil and the reason. It also sets the pairs' ratios.
func (f *responseFit) fit() (*camera.Response, string) {
	const (
		minBands, minLevel = 12, 0.6
		// Residuals of over maxMisfit times the noise show a fault, so the curve must then be well known in spite of them.
		maxMisfit = 2
		advice    = "add longer exposures, until the glow around the lamp clips, or put the lamp a little out of focus"
	)
	if len(f.pairs) == 0 {
		return nil, "no two exposures measure the same pixels; " + advice
	}
	f.setRatios(f.solve(nil))
	full := f.solve(allTerms)
	if f.bands < minBands+len(f.pairs) || f.highest < minLevel || full.covariance == nil {
		return nil, "too few bright pixels are measured by two exposures; " + advice
	}
	misfit := math.Sqrt(max(full.chiSquared/float64(f.bands-len(f.pairs)-len(allTerms)), 1))
	terms := f.neededTerms(full, misfit)
	best := f.solve(terms)
	// The first term counts towards the uncertainty even if it was dropped, as the data may only just have failed to show it.
	withFirst := f.solve(slices.Compact(append([]int{0}, terms...)))
	response := &camera.Response{MeasuredTo: rounded(f.highest), Uncertainty: rounded(misfit * f.errorAtFullScale(withFirst))}
	for _, c := range f.coefficients(best.parameters, terms) {
		response.Coefficients = append(response.Coefficients, rounded(c))
	}
	if misfit > maxMisfit && response.Uncertainty > goodUncertainty {
		return nil, "no one curve fits all the frames; keep the lamp and the camera still, and check the darks and the saturation count"
	}
	if !(response.Uncertainty < max(maxUncertainty, maxRelativeUncertainty*math.Abs(response.Departure(1)))) {
		return nil, fmt.Sprintf("it is uncertain by %.1f %%; %s", 100*response.Uncertainty, advice)
	}
	f.setRatios(best)
	response.Points = f.points(best, response)
	return response, ""
}

// allTerms are the places of the coefficients of a [camera.Response].
var allTerms = []int{0, 1, 2, 3, 4}

// neededTerms returns the set of terms that best weighs fit against number. The fit is all but linear, so what
// chi-squared rises by without some terms follows from their values c and covariance V in the full fit: it is c' V⁻¹ c.
func (f *responseFit) neededTerms(full solution, misfit float64) (best []int) {
	// A term must lower chi-squared by termCost, which chance does once in 2,000 times. Of two that do alike, the lower power is taken.
	const termCost, powerCost = 12, 3
	lowest := math.Inf(1)
	for set := range 1 << len(allTerms) {
		var kept, dropped []int
		cost := 0.0
		for _, term := range allTerms {
			if set>>term&1 == 1 {
				kept = append(kept, term)
				cost += termCost + powerCost*float64(term)
			} else {
				dropped = append(dropped, 2*len(f.pairs)+term)
			}
		}
		cost += full.costOfZeroing(dropped) / (misfit * misfit)
		if cost < lowest {
			best, lowest = kept, cost
		}
	}
	return best
}

// exponent returns the power of the stated exposures that the signals follow, if both the usual pair and the brackets
// as a whole show one that shutters cannot explain. Otherwise it returns 1.
func (f *responseFit) exponent() float64 {
	const minStep, maxDeparture = 1.5, 0.1
	var each []float64
	var measured, stated float64
	for _, p := range f.pairs {
		if p.stated > minStep {
			each = append(each, math.Log(p.ratio)/math.Log(p.stated))
			measured += math.Log(p.ratio)
			stated += math.Log(p.stated)
		}
	}
	if len(each) > 0 && math.Abs(robust.Median(each)-1) > maxDeparture && math.Abs(measured/stated-1) > maxDeparture {
		return measured / stated
	}
	return 1
}

// coefficients returns those of a curve that has the given terms.
func (f *responseFit) coefficients(parameters []float64, terms []int) []float64 {
	if len(terms) == 0 {
		return nil
	}
	coefficients := make([]float64, slices.Max(terms)+1)
	for i, term := range terms {
		coefficients[term] = parameters[2*len(f.pairs)+i]
	}
	return coefficients
}

// residual returns by what share a band's long signal exceeds what the parameters predict, and the noise of that.
func (f *responseFit) residual(i int, b *band, parameters []float64, curve *camera.Response) (excess, noise float64) {
	const floor = 2e-4 // no sensor follows one curve more closely
	p := f.pairs[i]
	short, long := b.means()
	short += parameters[2*i+1] * p.darkError
	ratio := p.stated * math.Exp(parameters[2*i])
	predicted := long * curve.Gain(long/f.saturation) / ratio
	k := b.short / b.long
	expected := long / p.stated
	variance := (p.readVariance*(1+k*k)+f.shotVariance*expected*(1+k))/b.pixels + p.roundingBias*p.roundingBias
	return (predicted - short*curve.Gain(short/f.saturation)) / predicted, math.Sqrt(variance/(expected*expected) + floor*floor)
}

func (f *responseFit) solve(terms []int) solution {
	const shutterError = 0.05 // matters only to a pair with next to no pixels
	residuals := func(dst, parameters []float64) {
		dst = dst[:0]
		curve := &camera.Response{Coefficients: f.coefficients(parameters, terms)}
		for i, p := range f.pairs {
			for j := range p.bands {
				excess, noise := f.residual(i, &p.bands[j], parameters, curve)
				dst = append(dst, excess/noise)
			}
			dst = append(dst, math.Asinh(parameters[2*i]/shutterError), parameters[2*i+1])
		}
	}
	return minimise(residuals, f.bands+2*len(f.pairs), make([]float64, 2*len(f.pairs)+len(terms)))
}

func (f *responseFit) setRatios(s solution) {
	for i, p := range f.pairs {
		p.ratio = p.stated * math.Exp(s.parameters[2*i])
	}
}

// errorAtFullScale returns the standard error of the sum of the coefficients.
func (f *responseFit) errorAtFullScale(s solution) float64 {
	if s.covariance == nil {
		return 1
	}
	variance := 0.0
	for i := 2 * len(f.pairs); i < len(s.parameters); i++ {
		for j := 2 * len(f.pairs); j < len(s.parameters); j++ {
			variance += s.covariance.At(i, j)
		}
	}
	return math.Sqrt(variance)
}

// points returns the departures that the bands show, averaged over steps of level.
func (f *responseFit) points(s solution, response *camera.Response) (points [][2]float64) {
	const steps = 20
	var weights, levels, departures [steps]float64
	for i, p := range f.pairs {
		for _, b := range p.bands {
			_, long := b.means()
			level := long / f.saturation
			excess, noise := f.residual(i, &b, s.parameters, response)
			step, weight := int(steps*level), 1/(noise*noise)
			weights[step] += weight
			levels[step] += weight * level
			departures[step] += weight * (response.Departure(level) + excess)
		}
	}
	for step, weight := range weights {
		if weight > 0 {
			points = append(points, [2]float64{rounded(levels[step] / weight), rounded(departures[step] / weight)})
		}
	}
	return points
}
