package sim

import "math"

// material gives the radiance of a surface from that of a perfect diffuser in its place.
type material func(lamp curve) curve

// matt is a diffuse surface with the given radiance factor at each wavelength.
func matt(factor func(nm float64) float64) material {
	return func(lamp curve) curve {
		return newCurve(func(nm float64) float64 { return lamp.at(nm) * factor(nm) })
	}
}

func grey(reflectance float64) material {
	return matt(func(float64) float64 { return reflectance })
}

// dye is the share of light, 0 to 1, that a colourant spares at each wavelength.
type dye func(nm float64) float64

// dyeSoftness is the width in nm of an absorption edge.
const dyeSoftness = 11

func passes(from, to float64) dye {
	return func(nm float64) float64 { return rise(nm, from, dyeSoftness) * (1 - rise(nm, to, dyeSoftness)) }
}

// stops absorbs a band, and spares only the share blue of what lies below it.
func stops(from, to, blue float64) dye {
	return func(nm float64) float64 {
		return blue*(1-rise(nm, from, dyeSoftness)) + rise(nm, to, dyeSoftness)
	}
}

func colourless(float64) float64 { return 1 }

// Dyes in the order of their hues.
var (
	crimson = stops(440, 612, 0.12)
	red     = passes(600, 900)
	orange  = passes(568, 900)
	amber   = passes(540, 900)
	yellow  = passes(510, 900)
	lime    = passes(502, 595)
	green   = passes(495, 560)
	emerald = passes(475, 545)
	teal    = passes(440, 545)
	cyan    = passes(400, 530)
	azure   = passes(400, 505)
	blue    = passes(400, 480)
	violet  = stops(468, 665, 0.8)
	purple  = stops(465, 635, 0.65)
	magenta = stops(470, 610, 0.6)
	rose    = stops(460, 598, 0.35)

	hues = []dye{crimson, red, orange, amber, yellow, lime, green, emerald, teal, cyan, azure, blue, violet, purple, magenta, rose}
)

// surfaceReflectance is what the surface of a paint returns before any dye absorbs.
const surfaceReflectance = 0.035

// between is a reflectance of low where the dye absorbs everything and high where it absorbs nothing.
func (d dye) between(low, high float64) material {
	return matt(func(nm float64) float64 { return low + (high-low)*d(nm) })
}

// paint is the dye at full strength, reflecting at most high.
func (d dye) paint(high float64) material { return d.between(surfaceReflectance, high) }

// lightBox is the radiance of the light box relative to the plate's.
const lightBox = 3.5

// glass is a pane over the light box. Density 1 is the dye at full strength, and acts by the Beer-Lambert law.
func (d dye) glass(density, clearness float64) material {
	return matt(func(nm float64) float64 { return lightBox * clearness * math.Pow(0.008+0.992*d(nm), density) })
}

// fluorescent is a paint that absorbs below edge and emits the share yield of those photons in a band above it.
// What the base dye absorbs is lost.
func fluorescent(base dye, edge float64, emission lobe, yield float64) material {
	const high = 0.88
	return func(lamp curve) curve {
		// A photon's energy is inversely proportional to its wavelength.
		absorbed := integral(func(nm float64) float64 {
			return lamp.at(nm) * nm * (high - surfaceReflectance) * (1 - rise(nm, edge, 7))
		})
		strength := yield * absorbed / integral(func(nm float64) float64 { return emission.at(nm) * nm })
		return newCurve(func(nm float64) float64 {
			reflectance := surfaceReflectance + (high-surfaceReflectance)*rise(nm, edge, 7)*base(nm)
			return lamp.at(nm)*reflectance + strength*emission.at(nm)
		})
	}
}

// Daylight-fluorescent paints.
var (
	neonGreen  = fluorescent(passes(300, 560), 495, lobe{1, 518, 11, 19}, 0.55)
	neonYellow = fluorescent(colourless, 498, lobe{1, 524, 12, 26}, 0.6)
	neonAmber  = fluorescent(colourless, 555, lobe{1, 582, 12, 22}, 0.42)
	neonOrange = fluorescent(colourless, 580, lobe{1, 603, 11, 21}, 0.42)
	neonRed    = fluorescent(colourless, 598, lobe{1, 619, 11, 20}, 0.36)
	neonPink   = mixture(neonRed, blue.paint(0.85), 0.3)
	neonPeach  = mixture(neonOrange, grey(0.88), 0.35)
	neonBlue   = fluorescent(passes(300, 510), 425, lobe{1, 450, 10, 22}, 0.8)
)

// mixture is a fine pattern of two materials, with the given share of the second.
func mixture(a, b material, share float64) material {
	return func(lamp curve) curve {
		first, second := a(lamp), b(lamp)
		return newCurve(func(nm float64) float64 { return (1-share)*first.at(nm) + share*second.at(nm) })
	}
}
