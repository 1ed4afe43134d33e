package gamut

import (
	"fmt"
	"math"
	"strings"

	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/raster"
)

// Edges is a way of choosing the pixels of an image.
type Edges string

// The ways of choosing pixels. None of them uses a mean that takes in a flagged pixel.
const (
	// AutoEdges leaves out only the pixels that misregistration or a difference of focus could have given a false colour,
	// and keeps noise from raising the chroma of the rest.
	AutoEdges Edges = "auto"
	// PaperEdges leaves out every edge, as [FromImage] does.
	PaperEdges Edges = "paper"
	// NoEdges keeps every pixel.
	NoEdges Edges = "none"
)

// ParseEdges returns the way of a name, in any letter case.
func ParseEdges(name string) (Edges, error) {
	edges := Edges(strings.ToLower(name))
	if edges != AutoEdges && edges != PaperEdges && edges != NoEdges {
		return "", fmt.Errorf("unknown way of treating edges %q: use auto, paper or none", name)
	}
	return edges, nil
}

// sorter passes the pixels of an image to a tally, as used or left out, for one goroutine.
type sorter struct {
	*means
	tally *tally
	// margin is the width of the frame of pixels that are not looked at.
	margin int
	// leftOut and unwanted are for the row in hand. Only the first are missed by the gamut.
	leftOut, unwanted bitRow
	marks             bitRow
}

func newSorter(m *means, t *tally, margin int) sorter {
	return sorter{means: m, tally: t, margin: margin, leftOut: newBitRow(m.width), unwanted: newBitRow(m.width), marks: newBitRow(m.width)}
}

// emit passes on pixels x0 to x1-1 of row y, once leftOut and unwanted are set.
func (s *sorter) emit(y, x0, x1 int) {
	lab := s.row(y)
	s.unwanted.eachGap(x0, x1, func(start, end int) {
		s.leftOut.eachGap(start, end, func(from, to int) {
			s.tally.addLeftOut(cut(lab, start, from))
			s.tally.addRun(from, y, cut(lab, from, to), onePixel)
			start = to
		})
		s.tally.addLeftOut(cut(lab, start, end))
	})
}

// markFlags adds the clipped pixels of row y to those left out, and sets the unwanted ones.
func (s *sorter) markFlags(y int) {
	s.markFlagged(s.leftOut, y, raster.Clipped)
	clear(s.unwanted)
	s.markUnwanted(s.unwanted, y)
}

// keepAll passes on every pixel of rows y0 to y1-1 that is a number.
func (s *sorter) keepAll(y0, y1 int) error {
	s.start(y0, y1)
	for y := y0; y < y1; y++ {
		if err := s.advanceTo(y); err != nil {
			return err
		}
		kernel.MarkChroma(s.leftOut, s.row(y)[1], s.row(y)[2], math.MaxFloat32)
		s.markFlags(y)
		s.emit(y, s.margin, s.width-s.margin)
	}
	return nil
}

// sobelSorter leaves out the edges that Sobel's operator finds, dilated.
type sobelSorter struct {
	sorter
	dilation     int
	squaredSlope float32
	// edges is a ring of the rows within the dilation.
	edges []bitRow
}

func newSobelSorter(src raster.Source, mask *raster.Mask, t *tally) *sobelSorter {
	const sobelGain = 8
	options := t.options
	s := &sobelSorter{
		sorter:       newSorter(newMeans(src, mask, options, max(3, options.Dilation+2)), t, border),
		dilation:     options.Dilation,
		squaredSlope: float32(min(sobelGain*sobelGain*options.EdgeSlope*options.EdgeSlope, math.MaxFloat32)),
	}
	for range 2*s.dilation + 1 {
		s.edges = append(s.edges, newBitRow(s.width))
	}
	return s
}

func (s *sobelSorter) sort(y0, y1 int) error {
	first := max(y0-s.dilation, border)
	s.start(first-1, y1+s.dilation+1)
	for _, row := range s.edges {
		clear(row)
	}
	for ahead := first; ahead < y1+s.dilation; ahead++ {
		if err := s.findEdges(ahead); err != nil {
			return err
		}
		if y := ahead - s.dilation; y >= y0 {
			clear(s.leftOut)
			for _, row := range s.edges {
				s.leftOut.add(row)
			}
			s.leftOut.dilate(s.dilation)
			s.markFlags(y)
			s.emit(y, border, s.width-border)
		}
	}
	return nil
}

// findEdges marks the edges of row y, which has none if it lies past the image's last gradient.
func (s *sobelSorter) findEdges(y int) error {
	edges := s.edges[y%len(s.edges)]
	if y >= s.height-border {
		clear(edges)
		return nil
	}
	if err := s.advanceTo(y + 1); err != nil {
		return err
	}
	gradient := s.sum
	clear(gradient)
	for c := range 3 {
		var rows planes
		for i := range rows {
			rows[i] = s.row(y - 1 + i)[c][meanRadius:]
		}
		kernel.AddSobel(gradient[border:s.width-border], &rows)
	}
	kernel.MarkNotBelow(edges, gradient, s.squaredSlope)
	return nil
}
