package chart

import (
	"errors"
	"fmt"
	"math"

	"github.com/tristim/tristim/raster"
)

const (
	// sampledHalf is how far the sampled area reaches from a patch's centre, in patch pitches.
	sampledHalf = 0.25
	// minPitch is the least spacing of patches, in pixels, that leaves a pixel to sample.
	minPitch = 2.0

	cornerAdvice = "give the centres of the corner patches, clockwise from patch 1"
)

// Grid is a chart's place in an image. [Find] and [FromCorners] make one.
type Grid struct {
	Layout Layout
	// Corners are the centres of the corner patches, clockwise from patch 1.
	Corners [4]raster.Point
	// Centres are the centres of all patches, row by row.
	Centres []raster.Point
	// Missing marks, row by row, the patches that Find saw to be covered or out of frame.
	// They must not be sampled.
	Missing []bool

	toImage homography
}

func newGrid(l Layout, toImage homography) *Grid {
	g := &Grid{Layout: l, Missing: make([]bool, l.Patches()), toImage: toImage}
	for i := range l.Patches() {
		g.Centres = append(g.Centres, raster.Point(toImage.apply(l.position(i))))
	}
	for i, patch := range l.cornerPatches() {
		g.Corners[i] = g.Centres[patch]
	}
	return g
}

// SampledArea returns the quadrilateral to sample for patch i, counted from 0: the image of the
// square on the patch's centre whose side is half the distance between patches.
func (g *Grid) SampledArea(i int) [4]raster.Point {
	return g.toImage.square(g.Layout.position(i), sampledHalf)
}

// FromCorners places a flat chart, seen in any perspective, by the centres of its four corner
// patches, clockwise from patch 1.
//
// A single row or column takes the centres of its first and last patch, each once or twice.
// Its patches are taken to be square and evenly spaced in the image.
func FromCorners(l Layout, corners []raster.Point) (*Grid, error) {
	if err := l.check(); err != nil {
		return nil, err
	}
	toImage, err := mapFromCorners(l, corners)
	if err != nil {
		return nil, fmt.Errorf("corners %v of the %s chart: %w", corners, l.Name, err)
	}
	g := newGrid(l, toImage)
	if len(corners) == len(g.Corners) {
		copy(g.Corners[:], corners) // as given, free of rounding
	}
	return g, nil
}

func mapFromCorners(l Layout, corners []raster.Point) (homography, error) {
	points := make([]vec, len(corners))
	for i, corner := range corners {
		if !(math.Abs(corner[0]) <= raster.MaxSide && math.Abs(corner[1]) <= raster.MaxSide) {
			return homography{}, fmt.Errorf("corner %d is not a position in pixels; %s", i+1, cornerAdvice)
		}
		points[i] = vec(corner)
	}
	place := placeRectangle
	if l.Rows == 1 || l.Columns == 1 {
		place = placeStrip
	}
	toImage, err := place(l, points)
	if err == nil && !resolvable(l, toImage) {
		err = fmt.Errorf("they are nearly in line, or leave patches under %g pixels wide; %s", minPitch, cornerAdvice)
	}
	return toImage, err
}

func placeRectangle(l Layout, corners []vec) (homography, error) {
	if len(corners) != 4 {
		return homography{}, fmt.Errorf("there are %d, not 4; %s", len(corners), cornerAdvice)
	}
	if err := checkClockwise(corners); err != nil {
		return homography{}, err
	}
	var onChart []vec
	for _, patch := range l.cornerPatches() {
		onChart = append(onChart, l.position(patch))
	}
	toImage, ok := fitHomography(onChart, corners, true)
	if !ok {
		return homography{}, errors.New("they are nearly in line; " + cornerAdvice)
	}
	return toImage, nil
}

func checkClockwise(corners []vec) error {
	clockwise := 0
	for i, corner := range corners {
		turn := corner.sub(corners[(i+3)%4]).cross(corners[(i+1)%4].sub(corner))
		if turn == 0 {
			return errors.New("two coincide or three are in line; " + cornerAdvice)
		}
		if turn > 0 {
			clockwise++
		}
	}
	switch clockwise {
	case 4:
		return nil
	case 0:
		return errors.New("they run anticlockwise (y points down); swap the second and the fourth, or flip the frames if they are mirrored")
	case 2:
		return errors.New("their outline crosses itself; " + cornerAdvice)
	default:
		return errors.New("one lies inside the triangle of the others; " + cornerAdvice)
	}
}

func placeStrip(l Layout, corners []vec) (homography, error) {
	const advice = "for a single row or column, give the centres of the first and last patch"
	if len(corners) != 2 && len(corners) != 4 {
		return homography{}, fmt.Errorf("there are %d; %s", len(corners), advice)
	}
	first, last := corners[0], corners[len(corners)/2]
	step := last.sub(first).scale(1 / float64(l.Patches()-1))
	if len(corners) == 4 {
		for i, patch := range l.cornerPatches() {
			if corners[i].sub(first.add(step.scale(float64(patch)))).length() > sampledHalf*step.length() {
				return homography{}, fmt.Errorf("corner %d is not on patch %d; %s", i+1, patch+1, advice)
			}
		}
	}
	across := vec{-step[1], step[0]}
	if l.Rows == 1 {
		return affine(first, step, across), nil
	}
	return affine(first, across.scale(-1), step), nil
}

// resolvable reports whether every patch is short of the horizon and wide enough to sample.
func resolvable(l Layout, toImage homography) bool {
	for _, patch := range l.cornerPatches() {
		p := l.position(patch)
		u, v := toImage.steps(p)
		width := u.cross(v) / max(u.length(), v.length())
		if !(width >= minPitch) || toImage.depth(p) <= (math.Abs(toImage[6])+math.Abs(toImage[7]))/2 {
			return false
		}
	}
	return true
}
