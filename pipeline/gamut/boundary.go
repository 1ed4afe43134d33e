package gamut

import (
	"math"

	"github.com/tristim/tristim/colorimetry"
)

// Boundary is a chroma for each level and hue, 0 where a cell is empty.
type Boundary [][Hues]float64

// Lab returns the colour of a cell's chroma at the cell's centre.
func (b Boundary) Lab(level, hue int) colorimetry.Lab {
	return colorimetry.LCh{Lightness(level), b[level][hue], float64(hue * HueStep)}.Lab()
}

// Area returns the area of the polygon through a level's chromas, each at its cell's hue.
func (b Boundary) Area(level int) float64 {
	if level >= len(b) {
		return 0
	}
	var sum float64
	for hue, chroma := range b[level] {
		sum += chroma * b[level][(hue+1)%Hues]
	}
	return sum * math.Sin(HueStep*math.Pi/180) / 2
}

// Volume returns the step in lightness times the sum of the areas.
func (b Boundary) Volume() float64 {
	var sum float64
	for level := range b {
		sum += b.Area(level)
	}
	return LightnessStep * sum
}

// Efficiency returns the volume over L* 5 to 95 as a percentage of the optimal colour solid's.
func (b Boundary) Efficiency(optimal Boundary) float64 {
	return 100 * b[:min(len(b), SurfaceLevels)].Volume() / optimal.Volume()
}

// Compare returns the volume that lies inside a reference, and that which lies outside it, as percentages of the
// reference's. The part inside has, in each cell, the lower of the two chromas.
func (b Boundary) Compare(reference Boundary) (coverage, excess float64) {
	inside := make(Boundary, min(len(b), len(reference)))
	for level := range inside {
		for hue := range Hues {
			inside[level][hue] = min(b[level][hue], reference[level][hue])
		}
	}
	return 100 * inside.Volume() / reference.Volume(), 100 * (b.Volume() - inside.Volume()) / reference.Volume()
}

// ChromaAt returns a level's chroma at any hue: between those of the cells on either side if both are filled,
// or else the nearer one's.
func (b Boundary) ChromaAt(level int, hue float64) float64 {
	whole, t := math.Modf(hue / HueStep)
	before, after := b[level][int(whole)%Hues], b[level][(int(whole)+1)%Hues]
	if before == 0 || after == 0 {
		t = math.Round(t)
	}
	return (1-t)*before + t*after
}
