package gamut

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/tristim/tristim/colorimetry"
)

// Reference is a known gamut.
type Reference struct {
	// Name is for commands, and Title for legends.
	Name, Title string
	// Space is nil for a gamut that is not an RGB cube.
	Space *colorimetry.RGBSpace
}

// The names of the references that are not RGB cubes.
const (
	Optimal = "optimal"
	Pointer = "pointer"
)

// References lists the known gamuts.
func References() []Reference {
	return []Reference{
		{Name: Optimal, Title: "optimal colours"},
		{Name: Pointer, Title: "Pointer"},
		{Name: "srgb", Title: "sRGB", Space: new(colorimetry.SRGB())},
		{Name: "adobe-rgb", Title: "Adobe RGB", Space: new(colorimetry.AdobeRGB())},
		{Name: "display-p3", Title: "Display P3", Space: new(colorimetry.DisplayP3())},
		{Name: "bt2020", Title: "BT.2020", Space: new(colorimetry.BT2020())},
	}
}

var (
	punctuation = regexp.MustCompile(`[^a-z0-9]`)
	otherNames  = map[string]string{"bt709": "srgb", "rec709": "srgb", "adobe": "adobergb", "p3": "displayp3", "rec2020": "bt2020"}
)

// FindReference returns the reference of a name, in any letter case and punctuation.
func FindReference(name string) (Reference, error) {
	key := punctuation.ReplaceAllString(strings.ToLower(name), "")
	var names []string
	for _, r := range References() {
		if punctuation.ReplaceAllString(r.Name, "") == cmp.Or(otherNames[key], key) {
			return r, nil
		}
		names = append(names, r.Name)
	}
	return Reference{}, fmt.Errorf("unknown reference %q: use %s", name, strings.Join(names, ", "))
}

// Boundary returns the reference's chroma at each cell's centre under the light of a solid. All but the optimal
// colours are adapted to that light from their own white, against which they stay if there is no adaptation.
func (r Reference) Boundary(solid *Solid, adaptation colorimetry.Adaptation) Boundary {
	switch {
	case r.Space != nil:
		return cubeBoundary(toRelative(r.Space.White.XYZ(1), solid.white, adaptation).Mul(r.Space.ToXYZ()))
	case r.Name == Pointer:
		return pointerBoundary(pointerTest(solid.white, adaptation))
	}
	return solid.Boundary()
}

// Test returns a function that tells whether a colour, in CIELAB under the light of a solid, is in the reference.
func (r Reference) Test(solid *Solid, adaptation colorimetry.Adaptation) func(colorimetry.Lab) bool {
	switch {
	case r.Space != nil:
		toRGB := toRelative(r.Space.White.XYZ(1), solid.white, adaptation).Mul(r.Space.ToXYZ()).Inverse()
		return func(lab colorimetry.Lab) bool {
			rgb := toRGB.Apply(lab.XYZ(unit))
			return slices.Min(rgb[:]) >= 0 && slices.Max(rgb[:]) <= 1
		}
	case r.Name == Pointer:
		return pointerTest(solid.white, adaptation)
	}
	return solid.Contains
}

// unit is the white of relative colours, X/Xn, Y/Yn and Z/Zn.
var unit = colorimetry.XYZ{1, 1, 1}

// toRelative returns the matrix from XYZ under a white to relative colours under the target.
func toRelative(white, target colorimetry.XYZ, adaptation colorimetry.Adaptation) colorimetry.Matrix {
	adaptation = canonical(adaptation)
	if adaptation == colorimetry.NoAdaptation {
		target = white
	}
	return colorimetry.Diagonal(1/target[0], 1/target[1], 1/target[2]).Mul(adaptation.Matrix(white, target))
}

// cubeBoundary cuts the RGB cube, which the matrix takes to relative colours, at each level.
func cubeBoundary(m colorimetry.Matrix) Boundary {
	corner := func(bits int) colorimetry.XYZ {
		return m.Apply(colorimetry.XYZ{float64(bits & 1), float64(bits >> 1 & 1), float64(bits >> 2)})
	}
	b := make(Boundary, SurfaceLevels)
	for level := range b {
		y := colorimetry.Lab{Lightness(level), 0, 0}.XYZ(unit)[1]
		var polygon []colorimetry.XYZ
		for from := range 8 {
			for _, axis := range []int{1, 2, 4} {
				if p, q := corner(from), corner(from|axis); (p[1] < y) != (q[1] < y) {
					polygon = append(polygon, mix(p, q, (y-p[1])/(q[1]-p[1])))
				}
			}
		}
		slices.SortFunc(polygon, func(p, q colorimetry.XYZ) int { return cmp.Compare(offGrey(p).turn(), offGrey(q).turn()) })
		b[level] = chromaByHue(subdivide(polygon), unit)
	}
	return b
}

// subdivide shortens a polygon's sides, since a long one can cross one hue twice.
func subdivide(polygon []colorimetry.XYZ) (finer []colorimetry.XYZ) {
	const parts = 32
	for i, p := range polygon {
		for k := range parts {
			finer = append(finer, mix(p, polygon[(i+1)%len(polygon)], float64(k)/parts))
		}
	}
	return finer
}

func pointerTest(target colorimetry.XYZ, adaptation colorimetry.Adaptation) func(colorimetry.Lab) bool {
	power, _ := colorimetry.Illuminant("C") // a known name
	white := colorimetry.CIE1931.White(power)
	toC := toRelative(white, target, adaptation).Inverse()
	return func(lab colorimetry.Lab) bool {
		c := toC.Apply(lab.XYZ(unit)).Lab(white).LCh()
		return c[1] <= colorimetry.PointerChroma(c[0], c[2])
	}
}

// pointerBoundary finds, by bisection, the chroma at which each cell's centre leaves the gamut.
func pointerBoundary(contains func(colorimetry.Lab) bool) Boundary {
	const beyondAny, negligible = 256, 0.01
	b := make(Boundary, SurfaceLevels)
	for level := range b {
		for hue := range Hues {
			var inside float64
			for step := beyondAny / 2.0; step > 1e-4; step /= 2 {
				b[level][hue] = inside + step
				if contains(b.Lab(level, hue)) {
					inside += step
				}
			}
			if inside < negligible {
				inside = 0
			}
			b[level][hue] = math.Round(inside*1e3) / 1e3
		}
	}
	return b
}
