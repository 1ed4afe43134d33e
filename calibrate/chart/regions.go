package chart

// moments are the sums over a region's points of 1, x, y and their products.
type moments struct {
	n, x, y, xx, xy, yy float64
	cut                 bool // the region touches the border, so its outline is unknown
}

func (r *moments) add(o moments) {
	*r = moments{
		n:   r.n + o.n,
		x:   r.x + o.x,
		y:   r.y + o.y,
		xx:  r.xx + o.xx,
		xy:  r.xy + o.xy,
		yy:  r.yy + o.yy,
		cut: r.cut || o.cut,
	}
}

// run is the points x0 to x1-1 of a row, and the region that they were first given to.
type run struct{ x0, x1, region int }

func (r run) moments(m edgeMap, row int) moments {
	n := float64(r.x1 - r.x0)
	x := float64(r.x0+r.x1-1) / 2
	y := float64(row)
	return moments{
		n: n, x: n * x, y: n * y, xx: n * (x*x + (n*n-1)/12), xy: n * x * y, yy: n * y * y,
		cut: r.x0 == 0 || r.x1 == m.width || row == 0 || row == m.height-1,
	}
}

// labeller finds 4-connected regions by joining the runs of successive rows (union-find).
type labeller struct {
	parents []int
	sums    []moments
}

// regions returns the regions of points whose grade is at most limit, among entries of no area.
// The result is valid until the next call.
func (l *labeller) regions(m edgeMap, limit uint8) []moments {
	l.parents, l.sums = l.parents[:0], l.sums[:0]
	var above, current []run
	for y := range m.height {
		current = appendRuns(current[:0], m.grades[y*m.width:(y+1)*m.width], limit)
		rest := above
		for i, r := range current {
			for len(rest) > 0 && rest[0].x1 <= r.x0 {
				rest = rest[1:]
			}
			current[i].region = l.join(r, rest)
			l.sums[current[i].region].add(r.moments(m, y))
		}
		above, current = current, above
	}
	return l.sums
}

func appendRuns(runs []run, grades []uint8, limit uint8) []run {
	for x := 0; x < len(grades); x++ {
		start := x
		for x < len(grades) && grades[x] <= limit {
			x++
		}
		if x > start {
			runs = append(runs, run{x0: start, x1: x})
		}
	}
	return runs
}

// join merges the regions of the leading runs above that r touches. It returns the merged region,
// or a new one if there were none.
func (l *labeller) join(r run, above []run) int {
	if len(above) == 0 || above[0].x0 >= r.x1 {
		l.parents = append(l.parents, len(l.parents))
		l.sums = append(l.sums, moments{})
		return len(l.parents) - 1
	}
	region := l.root(above[0].region)
	for _, next := range above[1:] {
		if next.x0 >= r.x1 {
			break
		}
		other := l.root(next.region)
		if other != region {
			l.sums[region].add(l.sums[other])
			l.parents[other], l.sums[other] = region, moments{}
		}
	}
	return region
}

func (l *labeller) root(region int) int {
	for l.parents[region] != region {
		l.parents[region] = l.parents[l.parents[region]]
		region = l.parents[region]
	}
	return region
}
