package chart

import (
	"iter"
	"math"
)

// blobIndex looks blobs up by position.
type blobIndex struct {
	blobs []blob
	tiles map[cell][]int
}

func newBlobIndex(blobs []blob) *blobIndex {
	index := &blobIndex{tiles: map[cell][]int{}}
	for _, b := range blobs {
		index.add(b)
	}
	return index
}

func tileOf(p vec) cell {
	const side = 32
	return cell{int(math.Floor(p[0] / side)), int(math.Floor(p[1] / side))}
}

func (x *blobIndex) add(b blob) {
	tile := tileOf(b.centre)
	x.tiles[tile] = append(x.tiles[tile], len(x.blobs))
	x.blobs = append(x.blobs, b)
}

// near yields the blobs whose centres are within radius of p, with their indices.
func (x *blobIndex) near(p vec, radius float64) iter.Seq2[int, blob] {
	return func(yield func(int, blob) bool) {
		first, last := tileOf(p.sub(vec{radius, radius})), tileOf(p.add(vec{radius, radius}))
		for row := first[1]; row <= last[1]; row++ {
			for column := first[0]; column <= last[0]; column++ {
				for _, i := range x.tiles[cell{column, row}] {
					if x.blobs[i].centre.sub(p).length() <= radius && !yield(i, x.blobs[i]) {
						return
					}
				}
			}
		}
	}
}

// covers reports whether b is the core of an indexed blob. One far larger does not count: it may
// be a whole group of patches whose outlines were too faint for its threshold.
func (x *blobIndex) covers(b blob) bool {
	for _, other := range x.near(b.centre, math.Sqrt(b.area)) {
		if other.area < 5*b.area && other.straighten(b.centre.sub(other.centre)).length() < 0.3 {
			return true
		}
	}
	return false
}
