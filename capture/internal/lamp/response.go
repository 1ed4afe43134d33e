package lamp

import (
	"fmt"
	"math"
	"slices"

	"github.com/tristim/tristim/capture/camera"
	"github.com/tristim/tristim/internal/kernel"
)

// responseFit finds the curve f for which f(long) = ratio f(short + offset) in every band of every pair.
// Shutters err, so each pair has its own ratio, and the curve comes only from how that changes with the level.
// The offset is the error of the pair's darks. The parameters are each pair's log ratio and offset, and then the coefficients.
type responseFit struct {
	pairs        []*pair
	bands        int
	saturation   float64
	shotVariance float64
}

// fitResponse returns the simplest curve that explains the pairs, or nil and the reason. It also sets the pairs' ratios.
func fitResponse(brackets [][]*pair, saturation float64) (*camera.Response, string) {
	const (
		minBands, minLevel = 12, 0.6
		maxUncertainty     = 0.005
		// A further term must lower chi-squared by termCost, which chance does once in 2,000 times.
		termCost = 12
		// maxMisfit is the most by which the residuals may exceed the noise.
		maxMisfit = 4
		advice    = "add longer exposures, until the glow around the lamp clips, or put the lamp a little out of focus"
	)
	f := &responseFit{saturation: saturation}
	highest := 0.0
	for _, p := range slices.Concat(brackets...) {
		if len(p.bands) > 0 {
			f.pairs = append(f.pairs, p)
			f.bands += len(p.bands)
			_, long := p.bands[len(p.bands)-1].means()
			highest = max(highest, long/saturation)
		}
	}
	if len(f.pairs) == 0 {
		return nil, "no two exposures measure the same pixels; " + advice
	}
	f.shotVariance = shotVariance(f.pairs)
	fits := []solution{f.solve(0)}
	f.setRatios(fits[0])
	if f.bands < minBands+len(f.pairs) || highest < minLevel {
		return nil, "too few bright pixels are measured by two exposures; " + advice
	}
	for terms := 1; terms <= kernel.CurveTerms; terms++ {
		fits = append(fits, f.solve(terms))
	}
	misfit := math.Sqrt(max(fits[kernel.CurveTerms].chiSquared/float64(f.bands-len(f.pairs)-kernel.CurveTerms), 1))
	cost := func(terms int) float64 { return fits[terms].chiSquared/(misfit*misfit) + termCost*float64(terms) }
	best := 0
	for terms := range fits {
		if cost(terms) < cost(best) {
			best = terms
		}
	}
	response := &camera.Response{MeasuredTo: rounded(highest), Uncertainty: rounded(misfit * f.errorAtFullScale(fits[max(best, 1)]))}
	for _, c := range f.coefficients(fits[best].parameters) {
		response.Coefficients = append(response.Coefficients, rounded(c))
	}
	// A strong curve is worth correcting even where it is known less well.
	const maxRelativeUncertainty = 0.15
	switch {
	case misfit > maxMisfit:
		return nil, "no one curve fits all the frames; keep the lamp and the camera still, and check the darks and the saturation count"
	case !(response.Uncertainty < max(maxUncertainty, maxRelativeUncertainty*math.Abs(response.Departure(1)))):
		return nil, fmt.Sprintf("it is uncertain by %.1f %%; %s", 100*response.Uncertainty, advice)
	}
	f.setRatios(fits[best])
	if !slices.ContainsFunc(f.pairs, func(p *pair) bool { return !p.misstated() }) {
		return nil, "no two frames are in the ratio of their stated exposures, as if they were gamma-encoded"
	}
	response.Points = f.points(fits[best], response)
	return response, ""
}

func (f *responseFit) coefficients(parameters []float64) []float64 {
	return parameters[2*len(f.pairs):]
}

// residual returns by what share a band's long signal exceeds what the parameters predict, and the noise of that.
func (f *responseFit) residual(i int, b *band, parameters []float64) (excess, noise float64) {
	const floor = 2e-4 // no sensor follows one curve more closely
	p := f.pairs[i]
	curve := camera.Response{Coefficients: f.coefficients(parameters)}
	short, long := b.means()
	short += parameters[2*i+1] * p.darkError
	ratio := p.stated * math.Exp(parameters[2*i])
	predicted := long * curve.Gain(long/f.saturation) / ratio
	k := b.short / b.long
	expected := long / p.stated
	variance := (p.readVariance*(1+k*k) + f.shotVariance*expected*(1+k)) / b.pixels
	return (predicted - short*curve.Gain(short/f.saturation)) / predicted, math.Sqrt(variance/(expected*expected) + floor*floor)
}

func (f *responseFit) solve(terms int) solution {
	const shutterError = 0.05 // matters only to a pair with next to no pixels
	residuals := func(dst, parameters []float64) {
		dst = dst[:0]
		for i, p := range f.pairs {
			for j := range p.bands {
				excess, noise := f.residual(i, &p.bands[j], parameters)
				dst = append(dst, excess/noise)
			}
			dst = append(dst, math.Asinh(parameters[2*i]/shutterError), parameters[2*i+1])
		}
	}
	return minimise(residuals, f.bands+2*len(f.pairs), make([]float64, 2*len(f.pairs)+terms))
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
			excess, noise := f.residual(i, &b, s.parameters)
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
