package sim

import "math"

// filter is an interference filter that, with the sensor, comes near to a colour-matching function.
type filter struct {
	name  string
	lobes []lobe
	// ripple and period are the relative depth and the spacing in nm of the coating's fringes.
	ripple, period float64
	displacement   displacement
}

var filters = [...]filter{
	{"R", []lobe{{0.41, 599, 36, 33}, {0.166, 443, 17, 20}}, 0.02, 37, displacement{}},
	{"G", []lobe{{0.35, 553, 41, 48}}, 0.14, 43, displacement{shift: vec{1.7, -0.9}, zoom: 0.0012, degrees: 0.06}},
	{"B", []lobe{{0.88, 446, 22, 29}}, 0.1, 31, displacement{shift: vec{-1.3, 1.8}, zoom: -0.0016, degrees: -0.09}},
}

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
