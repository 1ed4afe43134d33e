package chart

import (
	"context"
	"iter"
	"math"
)

const (
	// minLattice is the fewest blobs that make a lattice, or a placement on one worth weighing.
	minLattice = 8
	// maxGap is the greatest distance between neighbouring blobs, in blob widths.
	maxGap = 3.0
	// maxAreaRatio bounds how the areas of blobs differ, as shares of their lattice cells.
	maxAreaRatio = 2.5
	// maxOffset is how far a blob may lie from its place on the lattice, in pitches.
	maxOffset = 0.2
)

// cell is a column and a row.
type cell [2]int

func (c cell) vec() vec { return vec{float64(c[0]), float64(c[1])} }

// lattice is a set of blobs on a regular grid in perspective. A turn from its columns' direction
// to its rows' is clockwise.
type lattice struct {
	cells   []cell
	centres []vec // of the blob on each cell
	toLevel homography
}

// lattices yields the lattices among blobs, each grown far enough from its seed to hold the layout.
func lattices(ctx context.Context, blobs []blob, l Layout) iter.Seq[lattice] {
	return func(yield func(lattice) bool) {
		index := newBlobIndex(blobs)
		used := make([]bool, len(blobs))
		for seed, b := range blobs {
			if used[seed] || ctx.Err() != nil {
				continue
			}
			u, v, ok := index.axes(b)
			if !ok {
				continue
			}
			grid, members := index.grow(seed, u, v, 2*max(l.Rows, l.Columns))
			if 2*len(members) < l.Patches() {
				continue
			}
			for _, member := range members {
				used[member] = true
			}
			if !yield(grid) {
				return
			}
		}
	}
}

func alike(a, b float64) bool { return a < maxAreaRatio*b && b < maxAreaRatio*a }

// axes returns the steps from a blob to its nearest like neighbour, and to the nearest one square
// to that. Both are judged with the blob straightened, which undoes the local perspective.
func (x *blobIndex) axes(b blob) (u, v vec, ok bool) {
	const minSine, maxStretch = 0.87, 1.5
	nearest := func(limit float64, allowed func(straight vec) bool) (step vec, found bool) {
		for _, other := range x.near(b.centre, limit*math.Sqrt(12*max(b.xx, b.yy))) {
			candidate := other.centre.sub(b.centre)
			straight := b.straighten(candidate)
			d := straight.length()
			if d > 0.9 && d < limit && alike(b.area, other.area) && allowed(straight) {
				step = candidate
				limit = d
				found = true
			}
		}
		return step, found
	}
	u, ok = nearest(maxGap, func(vec) bool { return true })
	if !ok {
		return u, v, false
	}
	first := b.straighten(u)
	v, ok = nearest(maxStretch*first.length(), func(straight vec) bool {
		return math.Abs(first.cross(straight)) > minSine*first.length()*straight.length()
	})
	if u.cross(v) < 0 {
		v = v.scale(-1)
	}
	return u, v, ok
}

// grow adds the blobs next to the lattice, ring by ring, refitting its map after each.
// It returns the lattice and its blobs' indices.
func (x *blobIndex) grow(seed int, u, v vec, rings int) (lattice, []int) {
	origin := x.blobs[seed]
	grid := lattice{cells: []cell{{}}, centres: []vec{origin.centre}, toLevel: affine(origin.centre, u, v)}
	members, taken := []int{seed}, map[cell]bool{{}: true}
	fill := origin.area / u.cross(v)
	for range rings {
		before := len(members)
		for _, c := range grid.frontier(taken) {
			if i, ok := x.at(grid.toLevel, c, fill); ok {
				grid.cells = append(grid.cells, c)
				grid.centres = append(grid.centres, x.blobs[i].centre)
				members = append(members, i)
				taken[c] = true
			}
		}
		if len(members) == before {
			break
		}
		if toLevel, ok := fitCells(grid.cells, grid.centres); ok {
			grid.toLevel = toLevel
		}
	}
	return grid, members
}

// frontier returns the free cells that touch the lattice at a side or a corner.
func (g lattice) frontier(taken map[cell]bool) []cell {
	var cells []cell
	listed := map[cell]bool{}
	for _, c := range g.cells {
		for i := range 9 {
			next := cell{c[0] + i%3 - 1, c[1] + i/3 - 1}
			if !taken[next] && !listed[next] {
				cells = append(cells, next)
				listed[next] = true
			}
		}
	}
	return cells
}

// at returns the blob that lies on a cell and fills about the given share of it.
func (x *blobIndex) at(toLevel homography, c cell, fill float64) (index int, ok bool) {
	centre := toLevel.apply(c.vec())
	u, v := toLevel.steps(c.vec())
	pitch := max(u.length(), v.length())
	if !(pitch < 2*maxBlobReach*maxGap && u.cross(v) > 0) {
		return 0, false // at or past the horizon
	}
	nearest := maxOffset
	for i, b := range x.near(centre, 2*maxOffset*pitch) {
		offset := b.centre.sub(centre).inBasis(u, v).length()
		if offset < nearest && alike(b.area, fill*u.cross(v)) {
			index = i
			nearest = offset
			ok = true
		}
	}
	return index, ok
}

// fitCells maps cells onto centres, with perspective once they are spread enough to fix it.
func fitCells(cells []cell, centres []vec) (homography, bool) {
	points := make([]vec, len(cells))
	for i, c := range cells {
		points[i] = c.vec()
	}
	perspective := len(cells) >= 6 && sharedLines(cells, 0) >= 2 && sharedLines(cells, 1) >= 2
	return fitHomography(points, centres, perspective)
}

// sharedLines counts the columns (axis 0) or rows (axis 1) that hold two cells or more.
func sharedLines(cells []cell, axis int) int {
	counts, shared := map[int]int{}, 0
	for _, c := range cells {
		counts[c[axis]]++
		if counts[c[axis]] == 2 {
			shared++
		}
	}
	return shared
}
