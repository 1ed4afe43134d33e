package sim

import "math"

// staging is a named arrangement of objects.
type staging struct {
	name   string
	layers func() set
}

// stagings are the scenes that a rig can show. It starts with the first.
var stagings = []staging{
	{"charts", chartsSet},
	{"reflective", reflectiveSet},
	{"fluorescent", fluorescentSet},
	{"backlit", backlitSet},
	{"flat", func() set { return set{{outline: everywhere(), material: grey(1)}} }},
	{"lamp", lampSet},
}

// lampSet is an opal lamp, 40 times as bright as the plate, a little off the axis in a black room.
func lampSet() set {
	var s set
	s.flat(disc(vec{384, 312}, 20), grey(40))
	return s
}

// reflectiveSet is a still life of painted things, none of which returns more light than falls on it.
func reflectiveSet() set {
	var s set
	s.room(grey(0.36), amber.between(0.1, 0.3), 350)
	s.banner(vec{24, 16}, 616, 236)
	s.block(vec{60, 425}, 115, 105, azure.paint(0.65))
	s.can(vec{285, 405}, 44, 140, yellow.paint(0.78))
	s.block(vec{365, 410}, 95, 125, red.paint(0.78))
	s.can(vec{555, 400}, 40, 115, teal.paint(0.6))
	s.block(vec{635, 420}, 105, 165, purple.paint(0.6))
	s.ball(vec{85, 505}, 58, orange.paint(0.82))
	s.ball(vec{225, 470}, 48, green.paint(0.6))
	s.ball(vec{335, 515}, 56, blue.paint(0.62))
	s.ball(vec{452, 462}, 42, grey(0.8))
	s.ball(vec{560, 510}, 58, magenta.paint(0.75))
	s.ball(vec{700, 495}, 56, lime.paint(0.7))
	s.plate()
	return s
}

// fluorescentSet is a still life of daylight-fluorescent things, with a few ordinary ones for comparison.
func fluorescentSet() set {
	var s set
	s.room(grey(0.14), azure.between(0.07, 0.13), 350)
	s.cloth(vec{30, 30}, 70, 240, neonYellow, grey(0.45), neonOrange)
	s.fan(vec{450, 232}, 205, 50, -172, -8,
		neonPink, neonRed, neonOrange, neonPeach, neonAmber, neonYellow, neonGreen, teal.paint(0.7), neonBlue, violet.paint(0.7))
	s.block(vec{55, 430}, 120, 105, neonGreen)
	s.can(vec{285, 420}, 42, 115, neonPink)
	s.block(vec{375, 425}, 110, 100, neonYellow)
	s.can(vec{585, 410}, 38, 110, neonBlue)
	s.block(vec{655, 425}, 95, 175, neonOrange)
	s.ball(vec{95, 510}, 58, neonRed)
	s.ball(vec{240, 500}, 52, neonYellow)
	s.ball(vec{365, 520}, 46, blue.paint(0.6))
	s.ball(vec{490, 495}, 54, neonAmber)
	s.ball(vec{608, 525}, 42, grey(0.8))
	s.ball(vec{718, 505}, 52, neonGreen)
	s.plate()
	return s
}

// backlitSet is a stained-glass window and a strip of gels on a light box, beside a plate lit from the front.
func backlitSet() set {
	var s set
	s.flat(everywhere(), grey(0.05))
	s.roseWindow(vec{315, 300}, 280)
	s.flat(rectangle(vec{710, 375}, 130, 410, 0), grey(lightBox))
	gels := []material{
		red.glass(1, 0.9), amber.glass(1, 0.9), yellow.glass(1, 0.9), green.glass(1, 0.8),
		cyan.glass(1, 0.85), magenta.glass(1, 0.9), grey(0.3 * lightBox),
	}
	for i, gel := range gels {
		s.flat(rectangle(vec{710, 210 + 55*float64(i)}, 88, 44, float64(i%3-1)*2), gel)
	}
	s.plate()
	return s
}

// roseWindow is three rings of panes in lead, paler towards the middle.
func (s *set) roseWindow(centre vec, radius float64) {
	const leading = 7
	lead := grey(0.02)
	rings := []struct{ reach, density, clearness, turn float64 }{{1, 1, 0.3, 0}, {0.76, 1, 0.85, 0.5}, {0.5, 0.3, 0.9, 0}}
	step := 360 / float64(len(hues))
	for _, ring := range rings {
		reach := ring.reach * radius
		s.flat(disc(centre, reach+leading), lead)
		for i, d := range hues {
			degrees := (float64(i)+ring.turn)*step - 90
			wedge := polygon(centre, centre.plus(heading(degrees).times(1.1*reach)), centre.plus(heading(degrees+step).times(1.1*reach)))
			s.shaded(wedge.inset(leading/2.0).within(disc(centre, reach)), d.glass(ring.density, ring.clearness), unevenGlass)
		}
	}
	s.flat(disc(centre, 0.19*radius+leading), lead)
	s.shaded(disc(centre, 0.19*radius), amber.glass(0.12, 0.92), unevenGlass)
}

// unevenGlass is the share of light that hand-made glass lets through.
func unevenGlass(p vec) float64 {
	return 0.92 + 0.08*math.Sin(p.x/23+p.y/31)
}
