// Package gamut finds and compares colour gamuts as the highest CIELAB chroma in cells of lightness and hue,
// after Inui, Hirokawa, Azuma and Tajima, "Color gamut of SOCS and its comparison to Pointer's gamut".
package gamut

import (
	"math"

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
)

// Lightness returns the L* on which a level is centred.
func Lightness(level int) float64 { return float64((level + 1) * LightnessStep) }

// cellOf returns the cell that holds a colour; ok is false below L* 2.5 and above the highest level.
func cellOf(c colorimetry.LCh) (level, hue int, ok bool) {
	position := c[0]/LightnessStep - 0.5
	if position >= 0 && position < maxLevels && c[1] >= 0 && !math.IsInf(c[1], 0) {
		return int(position), int(c[2]/HueStep+0.5) % Hues, true
	}
	return 0, 0, false
}

// Colour is a colour that has a place in a gamut, and where it came from.
type Colour struct {
	Lab colorimetry.Lab `json:"lab"`
	// Source is the image or file, and Pixel the place in the image.
	Source string  `json:"source,omitempty"`
	Pixel  *[2]int `json:"pixel,omitempty"`
}

// Chroma returns C*ab.
func (c Colour) Chroma() float64 { return math.Hypot(c.Lab[1], c.Lab[2]) }

// Gamut is the colour of highest chroma in each cell. The zero value is empty.
type Gamut struct {
	cells [][Hues]*Colour
}

// Add offers a colour to its cell.
func (g *Gamut) Add(c Colour) {
	level, hue, ok := cellOf(c.Lab.LCh())
	if !ok {
		return
	}
	for len(g.cells) <= level {
		g.cells = append(g.cells, [Hues]*Colour{})
	}
	if held := g.cells[level][hue]; held == nil || c.Chroma() > held.Chroma() {
		g.cells[level][hue] = &c
	}
}

// Merge adds the colours of another gamut.
func (g *Gamut) Merge(other *Gamut) {
	for _, level := range other.cells {
		for _, c := range level {
			if c != nil {
				g.Add(*c)
			}
		}
	}
}

// Levels returns the number of levels: the surface levels, and more if colours lie above them.
func (g *Gamut) Levels() int { return max(len(g.cells), SurfaceLevels) }

// At returns the colour that holds a cell; ok is false if it is empty.
func (g *Gamut) At(level, hue int) (c Colour, ok bool) {
	if level >= len(g.cells) || g.cells[level][hue] == nil {
		return Colour{}, false
	}
	return *g.cells[level][hue], true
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

// Boundary is a chroma for each level and hue, 0 where a cell is empty.
type Boundary [][Hues]float64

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
