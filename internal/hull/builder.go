package hull

import (
	"math/rand/v2"
	"slices"
)

// Builder grows a hull point by point, and keeps only its corners. The zero value is empty.
type Builder struct {
	// flat holds the points while they all lie in one plane, which the first few, span, define.
	flat, span []node
	flatLimit  int

	faces []face
	spare []int32
	// centre lies strictly inside. A point is sought in the cones from it through the faces.
	centre node
	recent Hint
	// changes counts the points that have grown the hull. The centre is found anew when it reaches recentreAt.
	changes, recentreAt int

	horizon []rim
}

// face is a triangle, anticlockwise from outside. across[i] is the face beyond the edge from corner i to the next.
type face struct {
	corners [3]node
	across  [3]int32
	removed bool
}

// rim is an edge between the faces that a new point sees and one, kept, that it does not.
type rim struct {
	from, to   node
	kept, made int32
}

// Hint remembers where a point was found, so that the search for one near it is short. Any value is valid.
type Hint uint32

// Add adds a point, unless it is beyond [Range] or not a number.
func (b *Builder) Add(p Point) { b.AddNear(p, &b.recent) }

// AddNear is Add with a hint, which it updates.
func (b *Builder) AddNear(p Point, hint *Hint) {
	if n, ok := toGrid(p); ok {
		b.add(n, hint)
	}
}

// Changes rises whenever a hull that has a volume grows.
func (b *Builder) Changes() int { return b.changes }

func (b *Builder) add(n node, hint *Hint) {
	if b.faces == nil {
		b.addFlat(n)
		return
	}
	found := b.locate(&n, *hint)
	if b.faces[found].sees(&n) {
		found = b.grow(n, found)
	}
	*hint = Hint(found)
}

func (f *face) sees(n *node) bool { return side(&f.corners[0], &f.corners[1], &f.corners[2], n) > 0 }

func (b *Builder) addFlat(n node) {
	const fewPoints = 256
	switch {
	case len(b.span) == 0,
		len(b.span) == 1 && n != b.span[0],
		len(b.span) == 2 && normal(b.span[0], b.span[1], n) != node{}:
		b.span = append(b.span, n)
	case len(b.span) == 3 && side(&b.span[0], &b.span[1], &b.span[2], &n) != 0:
		b.startSolid(b.span[0], b.span[1], b.span[2], n)
		for _, earlier := range b.flat {
			b.add(earlier, &b.recent)
		}
		b.flat = nil
		return
	case n == b.flat[len(b.flat)-1]:
		return
	}
	b.flat = append(b.flat, n)
	if len(b.flat) > b.flatLimit {
		b.flat = flatOutline(b.flat)
		b.flatLimit = 2*len(b.flat) + fewPoints
	}
}

func (b *Builder) startSolid(p, q, r, apex node) {
	if side(&p, &q, &r, &apex) > 0 {
		q, r = r, q
	}
	b.faces = []face{
		{corners: [3]node{p, q, r}, across: [3]int32{1, 2, 3}},
		{corners: [3]node{q, p, apex}, across: [3]int32{0, 3, 2}},
		{corners: [3]node{r, q, apex}, across: [3]int32{0, 1, 3}},
		{corners: [3]node{p, r, apex}, across: [3]int32{0, 2, 1}},
	}
	for i := range b.centre {
		b.centre[i] = (p[i] + q[i] + r[i] + apex[i]) / 4
	}
	b.changes++
}

// locate returns a face that sees the point if any does. It walks to the face whose cone holds the point.
func (b *Builder) locate(n *node, hint Hint) int32 {
	at, previous := int32(min(hint, Hint(len(b.faces)-1))), int32(-1)
	for b.faces[at].removed {
		at = (at + 1) % int32(len(b.faces))
	}
walk:
	for range b.faces {
		f := &b.faces[at]
		for i, next := range f.across {
			if next != previous && side(&b.centre, &f.corners[i], &f.corners[(i+1)%3], n) < 0 {
				previous, at = at, next
				continue walk
			}
		}
		return at
	}
	// A walk can go round in circles among faces that lie in one plane.
	for i := range b.faces {
		if !b.faces[i].removed && b.faces[i].sees(n) {
			return int32(i)
		}
	}
	return at
}

// grow replaces the faces that see a point, of which first is one, by a cone to it. It returns one of the new faces.
func (b *Builder) grow(n node, first int32) int32 {
	b.horizon = b.horizon[:0]
	b.removeVisible(&n, first, 0)
	for i := range b.horizon {
		edge := &b.horizon[i]
		edge.made = b.place(face{corners: [3]node{edge.from, edge.to, n}, across: [3]int32{edge.kept}})
		kept := &b.faces[edge.kept]
		kept.across[slices.Index(kept.corners[:], edge.to)] = edge.made
	}
	previous := b.horizon[len(b.horizon)-1].made
	for _, edge := range b.horizon {
		b.faces[previous].across[1] = edge.made
		b.faces[edge.made].across[2] = previous
		previous = edge.made
	}
	b.changes++
	if b.changes >= b.recentreAt {
		b.recentre()
		b.recentreAt = b.changes + len(b.faces)
	}
	return b.horizon[0].made
}

// removeVisible removes a face that sees a point, and all others that do. It goes depth first and round each face from
// the edge by which it came, so that it lists the horizon in order.
func (b *Builder) removeVisible(n *node, at int32, firstEdge int) {
	f := &b.faces[at]
	f.removed = true
	b.spare = append(b.spare, at)
	for turn := range 3 {
		i := (firstEdge + turn) % 3
		switch neighbour := &b.faces[f.across[i]]; {
		case neighbour.removed:
		case neighbour.sees(n):
			b.removeVisible(n, f.across[i], slices.Index(neighbour.across[:], at))
		default:
			b.horizon = append(b.horizon, rim{from: f.corners[i], to: f.corners[(i+1)%3], kept: f.across[i]})
		}
	}
}

func (b *Builder) place(f face) int32 {
	if len(b.spare) == 0 {
		b.faces = append(b.faces, f)
		return int32(len(b.faces) - 1)
	}
	at := b.spare[len(b.spare)-1]
	b.spare = b.spare[:len(b.spare)-1]
	b.faces[at] = f
	return at
}

// recentre moves the centre to the mean of the corners, from where walks are short, unless rounding puts that outside.
func (b *Builder) recentre() {
	var mean node
	for f := range b.liveFaces {
		for i := range mean {
			mean[i] += f.corners[0][i] + f.corners[1][i] + f.corners[2][i]
		}
	}
	for i := range mean {
		mean[i] /= 3 * int64(len(b.faces)-len(b.spare))
	}
	for f := range b.liveFaces {
		if side(&f.corners[0], &f.corners[1], &f.corners[2], &mean) >= 0 {
			return
		}
	}
	b.centre = mean
}

func (b *Builder) liveFaces(yield func(*face) bool) {
	for i := range b.faces {
		if !b.faces[i].removed && !yield(&b.faces[i]) {
			return
		}
	}
}

// corners returns the true corners in order, without the points that have come to lie within a face or an edge.
func (b *Builder) corners() []node {
	creases := map[node]int{}
	for f := range b.liveFaces {
		for i, next := range f.across {
			neighbour := &b.faces[next].corners
			if side(&neighbour[0], &neighbour[1], &neighbour[2], &f.corners[(i+2)%3]) != 0 {
				creases[f.corners[i]]++
			}
		}
	}
	var corners []node
	for n, count := range creases {
		if count >= 3 {
			corners = append(corners, n)
		}
	}
	slices.SortFunc(corners, compareNodes)
	return corners
}

// Hull returns the hull so far. It is the same, to the last bit, in whatever order the points came.
func (b *Builder) Hull() *Hull {
	if b.faces == nil {
		return newHull(flatOutline(b.flat), nil)
	}
	corners := b.corners()
	// In sorted order, building can take quadratic time.
	var again Builder
	for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(len(corners)) {
		again.add(corners[i], &again.recent)
	}
	var faces [][3]int
	for f := range again.liveFaces {
		var indices [3]int
		for i, corner := range f.corners {
			indices[i], _ = slices.BinarySearchFunc(corners, corner, compareNodes)
		}
		faces = append(faces, indices)
	}
	return newHull(corners, faces)
}

// Layers returns the sections of the hull so far where the first coordinate is start, start + 1 and so on.
// They are empty while the hull has no volume.
func (b *Builder) Layers(start float64, count int) []Polygon {
	crossings := make([][]Flat, count)
	for f := range b.liveFaces {
		for i, corner := range f.corners {
			if next := f.corners[(i+1)%3]; corner[0] < next[0] {
				from, to := corner.point(), next.point()
				for layer := max(int(from[0]-start), 0); layer < count && start+float64(layer) <= to[0]; layer++ {
					crossings[layer] = appendCrossing(crossings[layer], from, to, start+float64(layer))
				}
			}
		}
	}
	layers := make([]Polygon, count)
	for i, points := range crossings {
		layers[i] = outline(points)
	}
	return layers
}
