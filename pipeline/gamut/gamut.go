// Package gamut finds and compares colour gamuts as the highest CIELAB chroma in cells of lightness and hue,
// after Inui, Hirokawa, Azuma and Tajima, "Color gamut of SOCS and its comparison to Pointer's gamut".
package gamut

import (
	"iter"
	"math"
	"slices"

	"github.com/tristim/tristim/colorimetry"
)

// Cells are centred on L* 5, 10, ... and on hues 0, 10, ... 350 degrees. Level 0 is L* 5.
const (
	LightnessStep = 5
	HueStep       = 10
	Hues          = 360 / HueStep
	// SurfaceLevels are those of L* 5 to 95, in which surface colours lie and over which efficiency is taken.
	SurfaceLevels = 19
	// maxLevels reach L* 1000, some 670 times the white's luminance.
	maxLevels = 200
	// MostMinCount is the highest MinCount.
	MostMinCount = 100
)

// Lightness returns the L* on which a level is centred.
func Lightness(level int) float64 { return float64((level + 1) * LightnessStep) }

// CellOf returns the cell that holds a colour; ok is false below L* 2.5 and above L* 1002.5.
func CellOf(lab colorimetry.Lab) (level, hue int, ok bool) {
	c := lab.LCh()
	position := c[0]/LightnessStep - 0.5
	if position >= 0 && position < maxLevels && c[1] >= 0 && !math.IsInf(c[1], 0) {
		return int(position), int(c[2]/HueStep+0.5) % Hues, true
	}
	return 0, 0, false
}

// Colour is a colour that has a place in a gamut, and where it came from.
type Colour struct {
	Lab colorimetry.Lab `json:"lab"`
	// Source is the image or file. Pixel is the place in an image; Sample and Category name a sample of a file.
	Source   string  `json:"source,omitempty"`
	Pixel    *[2]int `json:"pixel,omitempty"`
	Sample   string  `json:"sample,omitempty"`
	Category string  `json:"category,omitempty"`
}

// Chroma returns C*ab.
func (c Colour) Chroma() float64 { return math.Hypot(c.Lab[1], c.Lab[2]) }

// Gamut is the colours of highest chroma in each cell. The zero value is empty.
type Gamut struct {
	// MinCount is the number of colours that must reach a chroma for a cell to have it; 0 stands for 1.
	MinCount int
	// cells hold that many colours each, highest chroma first, so that merging loses nothing.
	cells [][Hues][]Colour
}

// Add offers a colour to its cell.
func (g *Gamut) Add(c Colour) {
	level, hue, ok := CellOf(c.Lab)
	if !ok {
		return
	}
	for len(g.cells) <= level {
		g.cells = append(g.cells, [Hues][]Colour{})
	}
	cell := &g.cells[level][hue]
	*cell = keepBest(*cell, c, max(g.MinCount, 1), func(a, b Colour) bool { return a.Chroma() > b.Chroma() })
}

// keepBest puts an item in its place in a list of at most count, best first. Of equals, the earlier stays ahead.
func keepBest[T any](list []T, item T, count int, beats func(a, b T) bool) []T {
	place := len(list)
	for place > 0 && beats(item, list[place-1]) {
		place--
	}
	if place == count {
		return list
	}
	return slices.Insert(list[:min(len(list), count-1)], place, item)
}

// Colours yields every colour that is held. Adding them to another gamut of the same MinCount merges the two.
func (g *Gamut) Colours() iter.Seq[Colour] {
	return func(yield func(Colour) bool) {
		for _, level := range g.cells {
			for _, c := range slices.Concat(level[:]...) {
				if !yield(c) {
					return
				}
			}
		}
	}
}

// Levels returns the number of levels: the surface levels, and more if filled cells lie above them.
func (g *Gamut) Levels() int {
	for level := len(g.cells) - 1; level >= SurfaceLevels; level-- {
		for hue := range Hues {
			if _, ok := g.At(level, hue); ok {
				return level + 1
			}
		}
	}
	return SurfaceLevels
}

// At returns the colour that sets a cell's chroma; ok is false if the cell is empty.
func (g *Gamut) At(level, hue int) (c Colour, ok bool) {
	count := max(g.MinCount, 1)
	if level >= len(g.cells) || len(g.cells[level][hue]) < count {
		return Colour{}, false
	}
	return g.cells[level][hue][count-1], true
}

// Boundary returns the chroma of every cell.
func (g *Gamut) Boundary() Boundary {
	b := make(Boundary, g.Levels())
	for level := range b {
		for hue := range Hues {
			c, _ := g.At(level, hue)
			b[level][hue] = c.Chroma()
		}
	}
	return b
}
