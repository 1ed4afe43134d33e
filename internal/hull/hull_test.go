package hull

import (
	"bytes"
	"encoding/json"
	"math"
	"math/big"
	"math/rand/v2"
	"os/exec"
	"reflect"
	"slices"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
)

// clouds are sets of points, most of them awkward.
func clouds() map[string][]Point {
	random := rand.New(rand.NewPCG(5, 6))
	noise, whole := random.NormFloat64, func(n int) float64 { return float64(random.IntN(n)) }
	makers := map[string]func() Point{
		"blob":    func() Point { return Point{50 + 20*noise(), 30 * noise(), 10 * noise()} },
		"lattice": func() Point { return Point{whole(5), whole(4), whole(3)} },
		"pyramid": func() Point { n := random.IntN(6) + 1; return Point{float64(n), whole(n), whole(n)} },
		"sphere": func() Point {
			p := Point{noise(), noise(), noise()}
			scale := 40 / math.Sqrt(p[0]*p[0]+p[1]*p[1]+p[2]*p[2])
			return Point{scale * p[0], scale * p[1], scale * p[2]}
		},
		"needle": func() Point { return Point{100 * random.Float64(), 0.1 * noise(), 0.1 * noise()} },
		"huge": func() Point {
			return Point{Range * (whole(3) - 1), Range * (whole(3) - 1), Range * (2*random.Float64() - 1)}
		},
		"point": func() Point { return Point{50, 20, -30} },
		"axis":  func() Point { return Point{100 * random.Float64(), 0, 0} },
		"line":  func() Point { t := whole(100); return Point{t, 2 * t, 5 - t} },
		"plane": func() Point { u, v := whole(50), whole(50); return Point{u, v, u - 2*v} },
	}
	sets := map[string][]Point{}
	for _, name := range []string{"blob", "lattice", "pyramid", "sphere", "needle", "huge", "point", "axis", "line", "plane"} {
		for range 2000 {
			sets[name] = append(sets[name], makers[name]())
		}
	}
	sets["plane and a last point"] = append(slices.Clone(sets["plane"]), Point{0, 0, 9})
	return sets
}

func TestVolumesAgreeWithSciPy(t *testing.T) {
	const script = `
import json, sys, numpy, scipy.spatial
def volume(points):
    flat = numpy.linalg.matrix_rank(points - points[0]) < 3
    return 0 if flat else scipy.spatial.ConvexHull(points).volume
json.dump({name: volume(numpy.array(points)) for name, points in json.load(sys.stdin).items()}, sys.stdout)`
	sets := clouds()
	input, err := json.Marshal(sets)
	expect.NoError(t, err)
	command := exec.CommandContext(t.Context(), testenv.Python(t, "scipy"), "-c", script)
	command.Stdin = bytes.NewReader(input)
	output, err := command.Output()
	expect.NoError(t, err)
	var want map[string]float64
	expect.NoError(t, json.Unmarshal(output, &want))
	for name, points := range sets {
		expect.Near(t, name, Of(points).Volume(), want[name], 2e-4*want[name])
	}
}

func TestOnlyTrueCornersAreKept(t *testing.T) {
	sets := clouds()
	for name, want := range map[string]int{"lattice": 8, "pyramid": 5, "sphere": 2000, "point": 1, "axis": 2, "line": 2} {
		expect.Equal(t, name, len(Of(sets[name]).Vertices), want)
	}
	expect.Near(t, "box", Of(sets["lattice"]).Volume(), 4*3*2, 1e-12)
	expect.Near(t, "pyramid", Of(sets["pyramid"]).Volume(), 5*5*5/3.0, 1e-12)
	expect.Equal(t, "what is no point", len(Of([]Point{{math.NaN(), 0, 0}, {0, math.Inf(1), 0}}).Vertices), 0)
}

func TestHullsMergeExactly(t *testing.T) {
	for name, points := range clouds() {
		merged := Of(slices.Concat(Of(points[900:]).Vertices, Of(points[:900]).Vertices))
		if !reflect.DeepEqual(merged, Of(points)) {
			t.Errorf("%s: the hull of two hulls is not that of their points", name)
		}
	}
}

func TestTheExactSignAgreesWithBigIntegers(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for range 1000 {
		large, small := random.Int64N(1<<61)-1<<60, random.Int64N(1<<31)-1<<30
		u, v := node{large, -large + random.Int64N(3) - 1, random.Int64N(3) - 1}, node{small, small, small}
		sum := new(big.Int)
		for i := range u {
			sum.Add(sum, new(big.Int).Mul(big.NewInt(u[i]), big.NewInt(v[i])))
		}
		expect.Equal(t, "sign", signOfDot(u, v), sum.Sign())
	}
}

// octahedron has its corners at a distance of 10 from a centre.
func octahedron(centre Point) (b Builder) {
	for i := range 6 {
		corner := centre
		corner[i/2] += float64(20*(i%2) - 10)
		b.Add(corner)
	}
	return b
}

func TestSections(t *testing.T) {
	b := octahedron(Point{50, 0, 0})
	h := b.Hull()
	for at, want := range map[float64]float64{50: 200, 55: 50, 60: 0, 70: 0} {
		expect.Near(t, "area", h.Section(at).Area(), want, 1e-9)
		expect.Near(t, "area of the layer", b.Layers(45, 30)[int(at)-45].Area(), want, 1e-9)
	}
	expect.Near(t, "reach", h.Section(55).Reach(Flat{1, 1}), 2.5, 1e-9)
	expect.Near(t, "meridian", h.Meridian(math.Pi/4).Area(), 100*math.Sqrt2, 1e-9)
	aside := octahedron(Point{50, 0, 20})
	expect.Equal(t, "reach from outside", aside.Hull().Section(50).Reach(Flat{0, 1}), 0)
	expect.Near(t, "the half at 90°", aside.Hull().Meridian(math.Pi/2).LeftOf(Flat{0, 1}, Flat{}).Area(), 200, 1e-6)
}

func TestSharedVolume(t *testing.T) {
	first := octahedron(Point{})
	// Octahedra that are d apart along an axis share one whose corners are 10 - d/2 from its centre.
	for centre, reach := range map[Point]float64{{}: 10, {8, 0, 0}: 6, {0, 8, 0}: 6, {0, 0, 30}: 0, {30, 0, 0}: 0} {
		second := octahedron(centre)
		want := 4.0 / 3 * reach * reach * reach
		expect.Near(t, "shared", SharedVolume(first.Hull(), second.Hull()), want, 1e-4*want)
	}
	expect.Equal(t, "with nothing", SharedVolume(first.Hull(), Of([]Point{})), 0)
}
