package sim

import "math"

// filter is an interference filter that, with the sensor, comes near to a colour-matching function.
type filter struct {
	name  string
	lobes []lobe
	// ripple and period are the relative depth and the spacing in nm of the coating's fringes.
	ripple, period float64
	displacement   displacement
	// bulge, defocus and glare are the usual sizes of its [Faults], in stage units.
	bulge, defocus float64
	glare          halo
}

var filters = [...]filter{
	{
		name: "R", lobes: []lobe{{0.41, 599, 36, 33}, {0.166, 443, 17, 20}}, ripple: 0.02, period: 37,
		defocus: 0.8, glare: halo{share: 0.028, core: 0.018, power: 1.35},
	},
	{
		name: "G", lobes: []lobe{{0.35, 553, 41, 48}}, ripple: 0.14, period: 43,
		displacement: displacement{shift: vec{1.7, -0.9}, zoom: 0.0012, degrees: 0.06},
		bulge:        2.1, glare: halo{share: 0.034, core: 0.02, power: 1.3},
	},
	{
		name: "B", lobes: []lobe{{0.88, 446, 22, 29}}, ripple: 0.1, period: 31,
		displacement: displacement{shift: vec{-1.3, 1.8}, zoom: -0.0016, degrees: -0.09},
		bulge:        -2.3, defocus: 1.4, glare: halo{share: 0.042, core: 0.022, power: 1.25},
	},
}

// openSlot has the lens's own glare, and none of a filter's faults.
var openSlot = filter{glare: halo{share: 0.027, core: 0.02, power: 1.35}}

// openPath follows the filters' indexes, and stands for a slot without one.
const openPath = len(filters)

// leak is what a filter transmits outside its pass bands.
const leak = 0.0005

// sensorResponse is the relative number of electrons that lens and sensor make from a unit of energy.
var sensorResponse = lobe{1, 570, 150, 170}

func (f filter) transmittance(nm float64) float64 {
	passed := 0.0
	for _, l := range f.lobes {
		passed += l.at(nm)
	}
	return leak + passed*(1+f.ripple*math.Sin(2*math.Pi*nm/f.period))
}

// sensitivity returns filter x sensor for a filter's index or openPath.
func sensitivity(path int) curve {
	if path == openPath {
		return newCurve(sensorResponse.at)
	}
	return newCurve(func(nm float64) float64 { return filters[path].transmittance(nm) * sensorResponse.at(nm) })
}
