package chart

import (
	"context"
	"math"
	"slices"

	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
)

const (
	// Each level looks for blobs of these sizes, in its own pixels. Larger ones show at coarser levels.
	minBlobArea  = 12
	maxBlobReach = 40 // from the centre

	// The contrast that counts as an edge is tried at edgeGrades thresholds, each twice the last,
	// so that faint outlines and noisy interiors both have one that suits them.
	edgeGrades   = 6
	faintestEdge = 0.008
)

// blob is an even region with the compactness of a parallelogram: a possible patch.
type blob struct {
	centre     vec
	area       float64
	xx, xy, yy float64 // covariance of its points
}

// straighten maps a step in the image to a plane in which the blob is a square of side 1.
func (b blob) straighten(step vec) vec {
	l11 := math.Sqrt(b.xx)
	l21 := b.xy / l11
	x := step[0] / l11
	return vec{x, (step[1] - l21*x) / math.Sqrt(b.yy-l21*l21)}.scale(1 / math.Sqrt(12))
}

// findBlobs returns the blobs in a region of a level, in an order that does not depend on timing.
func findBlobs(ctx context.Context, lv level, region raster.Region) ([]blob, error) {
	const bandRows = 384
	left, top, right, bottom := region.Edges()
	if right-left < 2 || bottom-top < 2 {
		return nil, nil
	}
	found := make([][]blob, (bottom-top+bandRows-1)/bandRows)
	err := parallel.Each(ctx, len(found), func(i int) error {
		first := top + i*bandRows
		y0, y1 := max(first-maxBlobReach, top), min(first+bandRows+maxBlobReach, bottom)
		for _, b := range gradeEdges(lv, left, y0, right, y1).blobs() {
			b.centre = b.centre.add(vec{float64(left) + 0.5, float64(y0) + 0.5})
			y := int(b.centre[1])
			if y >= first && y < first+bandRows {
				found[i] = append(found[i], b)
			}
		}
		return nil
	})
	return slices.Concat(found...), err
}

// edgeMap holds, for each point between four pixels, how many thresholds its contrast exceeds.
type edgeMap struct {
	width, height int
	grades        []uint8
}

// gradeEdges measures contrast as the root mean square, over both diagonals and all channels, of
// (a - b) / (|a| + |b| + floor).
func gradeEdges(lv level, x0, y0, x1, y1 int) edgeMap {
	m := edgeMap{width: x1 - x0 - 1, height: y1 - y0 - 1}
	m.grades = make([]uint8, m.width*m.height)
	n := lv.Channels
	for y := range m.height {
		upper, lower := lv.Row(y0 + y)[x0*n:], lv.Row(y0 + y + 1)[x0*n:]
		for x := range m.width {
			var sum float32
			for c, floor := range lv.floor {
				i := x*n + c
				sum += squaredContrast(upper[i], lower[i+n], floor) + squaredContrast(upper[i+n], lower[i], floor)
			}
			grade, threshold := uint8(0), float32(2*n)*faintestEdge*faintestEdge
			for grade < edgeGrades && !(sum <= threshold) { // NaN is an edge
				grade, threshold = grade+1, 4*threshold
			}
			m.grades[y*m.width+x] = grade
		}
	}
	return m
}

func squaredContrast(a, b, floor float32) float32 {
	const sign = 1 << 31
	size := math.Float32frombits(math.Float32bits(a)&^sign) + math.Float32frombits(math.Float32bits(b)&^sign)
	contrast := (a - b) / (size + floor)
	return contrast * contrast
}

// blobs returns the patch-like regions between edges. Where they nest, it keeps the largest.
func (m edgeMap) blobs() []blob {
	var blobs []blob
	var labels labeller
	known := newBlobIndex(nil)
	for grade := edgeGrades - 1; grade >= 0; grade-- {
		for _, r := range labels.regions(m, uint8(grade)) {
			b, ok := r.blob()
			if !ok || known.covers(b) {
				continue
			}
			known.add(b)
			blobs = append(blobs, b)
		}
	}
	return blobs
}

// blob reports whether the region could be a patch. Any parallelogram has an area of
// 12 sqrt(det covariance); ragged, hollow and bent regions have less.
func (r moments) blob() (blob, bool) {
	const minFill, maxElongation = 0.88, 4.0
	if r.n < minBlobArea || r.cut {
		return blob{}, false
	}
	x, y := r.x/r.n, r.y/r.n
	const ofPixel = 1.0 / 12
	b := blob{centre: vec{x, y}, area: r.n, xx: r.xx/r.n - x*x + ofPixel, xy: r.xy/r.n - x*y, yy: r.yy/r.n - y*y + ofPixel}
	spread := math.Sqrt(b.xx*b.yy - b.xy*b.xy)
	return b, r.n >= minFill*12*spread &&
		b.xx+b.yy <= (maxElongation+1/maxElongation)*spread &&
		3*max(b.xx, b.yy) <= maxBlobReach*maxBlobReach
}
