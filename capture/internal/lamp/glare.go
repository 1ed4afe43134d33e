package lamp

import (
	"image"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tristim/tristim/capture/camera"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// measureGlare returns the glare of a point that, summed over the lamp's spot, gives the light around it; or nil and a warning.
// darkError is the most by which all of the picture may be too high or too low.
func measureGlare(picture *raster.Image, spot *spot, darkError float64, filter string, warnings *warn.List) *camera.Glare {
	const (
		// These are shares of the lamp's light.
		hopeless, leastGlare = 0.01, 1e-4
		minRings             = 12
	)
	skip := func(format string, args ...any) *camera.Glare {
		warnings.Add(warn.Caution("glare-not-measured", "the glare of filter %s is not corrected, as it could not be measured: "+format,
			append([]any{filter}, args...)...))
		return nil
	}
	if !spot.bounds.Inset(-1).In(image.Rect(0, 0, picture.Width, picture.Height)) {
		return skip("the lamp is cut by the frame's edge, so its light is not known; move it inwards")
	}
	s := newSurround(picture, spot)
	rings := s.wholeRings()
	if len(rings) < minRings {
		return skip("the lamp's image leaves too little of the frame dark; use a smaller lamp, and focus on it")
	}
	var all zone
	for i := range rings {
		all.add(&rings[i])
	}
	uncertainty := math.Hypot(darkError*all.pixels, math.Sqrt(all.variance)) / s.lamp.light
	if uncertainty > hopeless {
		return skip("it is uncertain by %.1f %% of the light; add longer exposures, or use a larger lamp", 100*uncertainty)
	}
	glare := &camera.Glare{
		MeasuredFrom: rounded(s.knots[0]),
		MeasuredTo:   rounded(s.knots[len(s.knots)-2]),
		Uncertainty:  rounded(uncertainty),
	}
	if significantLight(rings, darkError) < leastGlare*s.lamp.light {
		return glare
	}
	values := fitGlare(s, rings, darkError)
	glare.Unexplained = rounded(s.unexplained(values))
	glare.Radii = append([]float64{0}, s.knots...)
	glare.Values = append([]float64{values[0]}, values...)
	extend(glare, math.Hypot(float64(picture.Width), float64(picture.Height)))
	// The fit took all the spot's light for direct light.
	direct := 1 - s.glareOnSpot(glare.At)
	for i := range glare.Values {
		glare.Radii[i] = rounded(glare.Radii[i])
		glare.Values[i] = rounded(glare.Values[i] / direct)
	}
	share := glare.Share(picture.Width, picture.Height)
	if !(direct > 0 && share <= camera.MaxGlare) {
		return skip("more than %g %% of the light lies outside the lamp; darken the room, and check the darks", 100*camera.MaxGlare)
	}
	doubtGlare(glare, picture.Shape(), filter, warnings)
	return glare
}

// significantLight returns the light of the rings that stand clear of their noise and of the dark's error.
func significantLight(rings []zone, darkError float64) (light float64) {
	const sigmas = 4
	for _, z := range rings {
		if z.light > sigmas*math.Sqrt(z.variance)+darkError*z.pixels {
			light += z.light
		}
	}
	return light
}

// fitGlare returns the glare at each knot. It may take any positive values, but where the rings leave it open
// (in noise, and in detail finer than the lamp) it bends as little as it can on logarithmic axes.
func fitGlare(s *surround, rings []zone, darkError float64) []float64 {
	const (
		// modelError is the share of a ring's light to which blocks and knots can follow it.
		modelError = 0.003
		// usualBend is the second difference of the logarithm that costs as much as a ring that is off by its noise.
		usualBend = 0.05
	)
	noises := make([]float64, len(rings))
	for i, z := range rings {
		noises[i] = floats.Norm([]float64{math.Sqrt(z.variance), darkError * z.pixels / 2, modelError * z.light}, 2)
	}
	// Each knot starts at the level of the rings that it lights.
	start := make([]float64, len(s.knots))
	for k := range start {
		var sum, weights float64
		for i, z := range rings {
			total := floats.Sum(z.weights)
			weight := (z.weights[k]/total + 1e-9) / float64(len(rings))
			sum += weight * math.Log(max(z.light, noises[i])/total)
			weights += weight
		}
		start[k] = sum / weights
	}
	values := make([]float64, len(start))
	exponentiate := func(logs []float64) []float64 {
		for k, v := range logs {
			values[k] = math.Exp(v)
		}
		return values
	}
	residuals := func(dst, logs []float64) {
		exponentiate(logs)
		for i, z := range rings {
			dst[i] = (floats.Dot(z.weights, values) - z.light) / noises[i]
		}
		for k := range len(logs) - 2 {
			// The cost grows slowly, so that a sharp bend which the rings do show is allowed.
			dst[len(rings)+k] = math.Asinh((logs[k] - 2*logs[k+1] + logs[k+2]) / usualBend)
		}
	}
	return exponentiate(minimise(residuals, len(rings)+len(start)-2, start).parameters)
}

// extend continues a table to the frame's diagonal, with the power law of its last octave, but never rising.
// The last knots rest on a corner's few pixels, so the law replaces them too.
func extend(glare *camera.Glare, diagonal float64) {
	const replaced, octave, least = 2, 6, 1e-30
	kept := len(glare.Radii) - replaced
	glare.Radii, glare.Values = glare.Radii[:kept], glare.Values[:kept]
	for i, v := range glare.Values {
		glare.Values[i] = max(v, least)
	}
	var logRadii, logValues []float64
	for i := max(kept-octave, 1); i < kept; i++ {
		logRadii = append(logRadii, math.Log(glare.Radii[i]))
		logValues = append(logValues, math.Log(glare.Values[i]))
	}
	_, slope := stat.LinearRegression(logRadii, logValues, nil, false)
	fall := math.Pow(knotStep, min(slope, 0))
	for last := kept - 1; glare.Radii[last] < diagonal; last++ {
		glare.Radii = append(glare.Radii, glare.Radii[last]*knotStep)
		glare.Values = append(glare.Values, max(glare.Values[last]*fall, least))
	}
}

// doubtGlare warns of light around the lamp that may not be glare, or that a table against distance cannot undo.
func doubtGlare(glare *camera.Glare, shape raster.Shape, filter string, warnings *warn.List) {
	const (
		// These are shares of the lamp's light.
		maxUnexplained, maxEven, maxDoubt = 0.003, 0.03, 0.003
		maxUnexplainedOfGlare             = 0.1
	)
	share := glare.Share(shape.Width, shape.Height)
	if glare.Unexplained > max(maxUnexplained, maxUnexplainedOfGlare*share) {
		warnings.Add(warn.Caution("glare-uneven", "through filter %s, %.1f %% of the lamp's light is not spread evenly around it, "+
			"so shadows are only partly corrected: look for a ghost, a reflection or a second light", filter, 100*glare.Unexplained))
	}
	even := glare.At(glare.MeasuredTo) * float64(shape.Width*shape.Height)
	if even > maxEven {
		warnings.Add(warn.Caution("glare-room-light", "through filter %s, %.1f %% of the lamp's light lies evenly over the frame: "+
			"if that is the room's light and not glare, shadows will be too dark", filter, 100*even))
	}
	if glare.Uncertainty > maxDoubt {
		warnings.Add(warn.Caution("glare-uncertain", "the glare of filter %s, %.1f %% of the light, is uncertain by %.1f %%: "+
			"add longer exposures, or use a larger lamp", filter, 100*share, 100*glare.Uncertainty))
	}
}
