package camera

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// MaxGlare is the greatest [Glare.Share] that can be undone.
const MaxGlare = 0.3

// Glare is the light that a lens spreads from each point over the sensor, as a table against distance.
type Glare struct {
	// Values are the light on one pixel, as a share of what reaches the point itself, at Radii in pixels, which rise from 0.
	// They are joined by straight lines, and the last holds beyond. Both are empty where no glare was found.
	Radii  []float64 `json:"radii,omitempty"`
	Values []float64 `json:"values,omitempty"`
	// The lamp shoot showed the radii from MeasuredFrom to MeasuredTo.
	// Nearer than that the table is level, and further it continues the power law of the last octave.
	MeasuredFrom float64 `json:"measured_from"`
	MeasuredTo   float64 `json:"measured_to"`
	// Uncertainty is what an error in the dark could add to [Glare.Share].
	Uncertainty float64 `json:"uncertainty"`
	// Unexplained is the share of the lamp's light that lay elsewhere than the table puts it, as a ghost's does.
	Unexplained float64 `json:"unexplained"`
}

// Found reports whether there is anything to undo. A nil glare has nothing.
func (g *Glare) Found() bool { return g != nil && len(g.Values) > 0 }

// At returns the table's value at a distance in pixels.
func (g *Glare) At(radius float64) float64 {
	i, _ := slices.BinarySearch(g.Radii, radius)
	switch {
	case !g.Found():
		return 0
	case i == 0:
		return g.Values[0]
	case i == len(g.Radii):
		return g.Values[i-1]
	}
	t := (radius - g.Radii[i-1]) / (g.Radii[i] - g.Radii[i-1])
	return (1-t)*g.Values[i-1] + t*g.Values[i]
}

// Share returns the share that is glare of all the light that a frame gets from a point at its centre.
func (g *Glare) Share(width, height int) float64 { return g.ShareBeyond(0, width, height) }

// ShareBeyond is the part of [Glare.Share] that falls further than a radius from the point.
func (g *Glare) ShareBeyond(radius float64, width, height int) float64 {
	const steps = 4000
	halfWidth, halfHeight := float64(width)/2, float64(height)/2
	step := math.Hypot(halfWidth, halfHeight) / steps
	var all, beyond float64
	for i := range steps {
		r := (float64(i) + 0.5) * step
		angleInFrame := 2*math.Pi - 4*math.Acos(min(halfWidth/r, 1)) - 4*math.Acos(min(halfHeight/r, 1))
		light := g.At(r) * angleInFrame * r * step
		all += light
		if r >= radius {
			beyond += light
		}
	}
	return beyond / (1 + all)
}

func (g *Glare) check(width, height int) error {
	switch {
	case g == nil:
		return nil
	case len(g.Radii) != len(g.Values):
		return errors.New("has radii and values that differ in number")
	case !g.Found():
		return nil
	}
	for i, r := range g.Radii {
		if i == 0 && r != 0 || i > 0 && !(r > g.Radii[i-1]) {
			return errors.New("has radii that do not rise from 0")
		}
	}
	if !(slices.Min(g.Values) >= 0 && slices.Max(g.Values) < 1 && g.Share(width, height) <= MaxGlare) {
		return fmt.Errorf("is negative, or more than %g %% of the light", 100*MaxGlare)
	}
	return nil
}
