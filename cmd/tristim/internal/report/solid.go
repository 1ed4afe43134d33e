package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tristim/tristim/cmd/tristim/internal/plots"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/hull"
	"github.com/tristim/tristim/pipeline/gamut"
	"github.com/tristim/tristim/pipeline/preview"
)

// Solid is a picture of hulls in CIELAB, with a reference as a wire frame. The page holds it as it is first seen,
// and solid.js draws it again as it is turned, so it stands still where scripts may not run.
type Solid struct {
	Reference string
	Legend    []SolidName
	// Shapes are in the order of drawing, in a picture that runs from -100 to 100.
	Shapes []Shape
	View   View
}

// SolidName says which hull has a colour.
type SolidName struct{ Name, Colour string }

// View is a direction to look from, in radians, and the part of CIELAB that is seen.
type View struct {
	Turn, Tilt float64
	// Middle is the L* at the picture's centre, and Radius the distance to its edge.
	Middle, Radius float64
}

// Shape is a face, a wire or a label.
type Shape struct {
	Kind, Colour, Text string
	corners            []colorimetry.Lab
	// Corners are L*, a* and b* of each in turn, and Path is where they are first seen.
	Corners, Path string
	X, Y          float64
	// Far is set for a wire behind the middle, and a face that is turned away.
	Far   bool
	depth float64
}

// NewSolid draws one hull in its own colours, or several each in the colour that it has in the plots.
func NewSolid(subjects []plots.Subject, title string, reference gamut.Boundary) *Solid {
	s := &Solid{Reference: title}
	top := 100.0
	for i, subject := range subjects {
		_, lightest := subject.Hull.Extent()
		top = max(top, lightest)
		if len(subjects) == 1 {
			s.addFaces(subject.Hull, "face", "")
			continue
		}
		colour := preview.Hex(plots.SubjectColour(i))
		s.Legend = append(s.Legend, SolidName{Name: subject.Name, Colour: colour})
		s.addFaces(subject.Hull, "glass", colour)
	}
	s.addWires(reference)
	s.addAxes(top)
	s.View = View{Turn: 0.6, Tilt: 0.35, Middle: top / 2}
	for _, shape := range s.Shapes {
		for _, c := range shape.corners {
			s.View.Radius = max(s.View.Radius, colorimetry.DeltaE76(c, colorimetry.Lab{s.View.Middle, 0, 0}))
		}
	}
	for i := range s.Shapes {
		s.Shapes[i].place(s.View)
	}
	slices.SortStableFunc(s.Shapes, func(p, q Shape) int { return cmp.Compare(p.depth, q.depth) })
	return s
}

func (s *Solid) addFaces(h *hull.Hull, kind, colour string) {
	const mostCorners = 600
	h = h.Simplified(mostCorners)
	for _, face := range h.Faces {
		shape := Shape{Kind: kind}
		var middle colorimetry.Lab
		for _, vertex := range face {
			shape.corners = append(shape.corners, h.Vertices[vertex])
			for c, v := range h.Vertices[vertex] {
				middle[c] += v / 3
			}
		}
		shape.Colour = cmp.Or(colour, preview.Hex(preview.Swatch(middle)))
		s.Shapes = append(s.Shapes, shape)
	}
}

// addWires draws a ring at every second level, and a meridian at every third hue.
func (s *Solid) addWires(b gamut.Boundary) {
	for level := range b {
		for hue := range gamut.Hues {
			if level%2 == 0 {
				s.addLine("wire", b.Lab(level, hue), b.Lab(level, (hue+1)%gamut.Hues))
			}
			if hue%3 == 0 && level > 0 {
				s.addLine("wire", b.Lab(level-1, hue), b.Lab(level, hue))
			}
		}
	}
}

func (s *Solid) addAxes(top float64) {
	const length, overhang = 100, 1.08
	for i, tip := range []colorimetry.Lab{{top * overhang, 0, 0}, {0, length, 0}, {0, 0, length}} {
		s.addLine("axis", colorimetry.Lab{}, tip)
		beyond := colorimetry.Lab{tip[0] * overhang, tip[1] * overhang, tip[2] * overhang}
		s.Shapes = append(s.Shapes, Shape{Kind: "label", Text: []string{"L*", "+a*", "+b*"}[i], corners: []colorimetry.Lab{beyond}})
	}
}

func (s *Solid) addLine(kind string, from, to colorimetry.Lab) {
	s.Shapes = append(s.Shapes, Shape{Kind: kind, corners: []colorimetry.Lab{from, to}})
}

// project returns x to the right, y downwards, and the depth towards the eye.
func (v View) project(c colorimetry.Lab) (x, y, depth float64) {
	sinTurn, cosTurn := math.Sincos(v.Turn)
	sinTilt, cosTilt := math.Sincos(v.Tilt)
	scale := 100 / v.Radius
	right, away, up := c[1]*cosTurn+c[2]*sinTurn, c[2]*cosTurn-c[1]*sinTurn, c[0]-v.Middle
	return scale * right, -scale * (up*cosTilt + away*sinTilt), scale * (up*sinTilt - away*cosTilt)
}

func (s *Shape) place(view View) {
	var corners, path []string
	var seen hull.Polygon
	for _, c := range s.corners {
		var depth float64
		s.X, s.Y, depth = view.project(c)
		s.depth += depth / float64(len(s.corners))
		seen = append(seen, hull.Flat{s.X, s.Y})
		corners = append(corners, fmt.Sprintf("%.2f %.2f %.2f", c[0], c[1], c[2]))
		path = append(path, fmt.Sprintf("%.1f %.1f", s.X, s.Y))
	}
	s.Corners = strings.Join(corners, " ")
	s.Path = "M" + strings.Join(path, "L")
	if len(s.corners) == 3 {
		s.Path += "Z"
		s.Far = seen.Area() > 0
		return
	}
	// Lines and labels lie over the faces, so that a reference inside the hull still shows.
	s.Far = s.depth < 0
	s.depth = math.Inf(1)
}
