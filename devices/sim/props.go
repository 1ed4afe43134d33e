package sim

import "math"

var plateCentre = vec{710, 90}

const plateSide = 100

// set collects the layers of a scene from back to front. Its props are lit from the upper left.
type set []layer

func (s *set) flat(o outline, m material) {
	*s = append(*s, layer{outline: o, material: m})
}

func (s *set) shaded(o outline, m material, shade func(p vec) float64) {
	*s = append(*s, layer{outline: o, material: m, shade: shade})
}

func (s *set) shadow(o outline, feather float64) {
	*s = append(*s, layer{outline: o, material: grey(0), feather: feather, translucency: 0.45})
}

// plate is the white plate in a black holder.
func (s *set) plate() {
	s.flat(rectangle(plateCentre, plateSide+14, plateSide+14, 0), grey(0.03))
	s.flat(rectangle(plateCentre, plateSide, plateSide, 0), grey(1))
}

// room is a wall, and a table that begins at the level horizon.
func (s *set) room(wall, table material, horizon float64) {
	s.shaded(everywhere(), wall, func(p vec) float64 { return 1 - 0.3*min(max(p.y/horizon, 0), 1) })
	s.shaded(below(horizon), table, func(p vec) float64 { return 0.65 + 0.35*min((p.y-horizon)/(stageHeight-horizon), 1) })
}

// card is a sheet that casts a slight shadow.
func (s *set) card(centre vec, width, height, degrees float64, m material) {
	s.shadow(rectangle(centre.plus(vec{3, 4}), width+6, height+6, degrees), 7)
	s.flat(rectangle(centre, width, height, degrees), m)
}

// lambert is the light on a surface that leans by the given parts of its unit normal, with ambient fill.
func lambert(lean vec) float64 {
	facing := math.Sqrt(max(1-lean.dot(lean), 0))
	return 0.25 + 0.75*max(0.86*facing-0.32*lean.x-0.39*lean.y, 0)
}

// ball is a sphere with a soft highlight.
func (s *set) ball(centre vec, radius float64, m material) {
	s.shadow(oval(centre.plus(vec{0.3, 0.88}.times(radius)), 1.15*radius, 0.36*radius), 0.3*radius)
	s.shaded(disc(centre, radius), m, func(p vec) float64 { return lambert(p.minus(centre).times(1 / radius)) })
	highlight := disc(centre.minus(vec{0.34, 0.42}.times(radius)), 0.2*radius)
	*s = append(*s, layer{outline: highlight, material: grey(0.9), feather: 0.2 * radius, translucency: 0.45})
}

// block is a box whose front face has its lower left corner at foot.
func (s *set) block(foot vec, width, height float64, m material) {
	back := vec{0.3, -0.22}.times(width)
	a, b, c := foot.plus(vec{0, -height}), foot.plus(vec{width, -height}), foot.plus(vec{width, 0})
	s.shadow(polygon(foot.plus(vec{-8, 8}), foot.plus(back), c.plus(back).plus(vec{34, -4}), c.plus(vec{22, 8})), 10)
	s.shaded(polygon(a, a.plus(back), b.plus(back), c.plus(back), c, foot), m, func(vec) float64 { return 0.45 })
	// The top reaches under the front, so that no side shows in the seam.
	s.flat(polygon(a, a.plus(back), b.plus(back), b.minus(back.times(0.3)), a.plus(vec{0, 0.066 * width})), m)
	s.shaded(polygon(a, b, c, foot), m, func(p vec) float64 { return 0.84 - 0.12*(p.y-a.y)/height })
}

// can is an upright cylinder whose base is centred on foot.
func (s *set) can(foot vec, radius, height float64, m material) {
	round := func(p vec) float64 { return lambert(vec{(p.x - foot.x) / radius, 0}) }
	s.shadow(oval(foot.plus(vec{0.4 * radius, 2}), 1.4*radius, 0.5*radius), 0.3*radius)
	s.shaded(oval(foot, radius, 0.3*radius), m, round)
	s.shaded(rectangle(foot.minus(vec{0, height / 2}), 2*radius, height, 0), m, round)
	s.flat(oval(foot.minus(vec{0, height}), radius, 0.3*radius), m)
}

// cloth hangs in folds from a rail, in stripes of equal width.
func (s *set) cloth(corner vec, stripeWidth, height float64, stripes ...material) {
	width := stripeWidth * float64(len(stripes))
	fold := func(p vec) float64 { return math.Sin(p.x/11 + 0.7*math.Sin(p.y/70+p.x/47)) }
	light := func(p vec) float64 { return 0.82 + 0.18*fold(p)*min((p.y-corner.y+40)/height, 1) }
	s.shadow(rectangle(corner.plus(vec{width/2 + 6, height/2 + 6}), width+12, height+12, 0), 14)
	for i, m := range stripes {
		// A stripe reaches under the next, so that no wall shows in the seam.
		reach := min(stripeWidth+8, width-stripeWidth*float64(i))
		s.shaded(rectangle(corner.plus(vec{stripeWidth*float64(i) + reach/2, height / 2}), reach, height, 0), m, light)
	}
	s.flat(rectangle(corner.plus(vec{width / 2, 0}), width+24, 8, 0), grey(0.06))
}

// banner is dyed through every hue from left to right, and runs from pale at the top to deep at the bottom.
func (s *set) banner(corner vec, width, height float64) {
	const stripes = 192
	s.shadow(rectangle(corner.plus(vec{width/2 + 6, height/2 + 6}), width+12, height+12, 0), 14)
	depth := func(p vec) float64 { return math.Pow(min(1.5-1.2*(p.y-corner.y)/height, 1), 2.2) }
	for i := range stripes {
		turn, blend := math.Modf(float64(i*len(hues)) / stripes)
		m := mixture(hues[int(turn)].paint(0.78), hues[(int(turn)+1)%len(hues)].paint(0.78), blend)
		left := width * float64(i) / stripes
		reach := min(2*width/stripes, width-left)
		s.shaded(rectangle(corner.plus(vec{left + reach/2, height / 2}), reach, height, 0), m, depth)
	}
	const washes = 40
	for i := range washes {
		down := float64(i+1) / washes
		reach := 0.5 * height * down
		wash := layer{outline: rectangle(corner.plus(vec{width / 2, reach / 2}), width, reach, 0), material: grey(0.8), translucency: 1 - 0.09*(1-down)*(1-down)}
		*s = append(*s, wash)
	}
}

// fan is a swatch book spread about its rivet, from one heading to another.
func (s *set) fan(rivet vec, length, width, from, to float64, leaves ...material) {
	for i, m := range leaves {
		degrees := from + (to-from)*float64(i)/float64(len(leaves)-1)
		s.card(rivet.plus(heading(degrees).times(length/2-width/2)), length, width, degrees, m)
	}
	s.flat(disc(rivet, width/6), grey(0.5))
}
