package calibrate

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/raster"
)

// Lighting is how a chart's light departs from the plate's. Each figure is 0 unless it is both large and beyond chance.
type Lighting struct {
	// Level is by how much the chart is brighter than its reference says, as a share.
	Level float64 `json:"level"`
	// Slope is the change of that from the left of the chart to the right, and from the top to the bottom, in the image.
	Slope [2]float64 `json:"slope"`
	// Glare is the share of the white that veils every patch.
	Glare float64 `json:"glare"`
}

// apply returns what the camera sees of a colour at a place on the chart, each from -0.5 to 0.5.
func (l Lighting) apply(colour, white colorimetry.XYZ, place [2]float64) colorimetry.XYZ {
	return colour.Scale(1 + l.Level + l.Slope[0]*place[0] + l.Slope[1]*place[1]).Add(white.Scale(l.Glare))
}

// places returns where each patch lies within its chart's bounding box, from -0.5 to 0.5.
func places(m *Measurement) [][2]float64 {
	all := make([][2]float64, len(m.Patches))
	for i, p := range m.Patches {
		for axis := range 2 {
			along := func(points [4]raster.Point) []float64 {
				return []float64{points[0][axis], points[1][axis], points[2][axis], points[3][axis]}
			}
			corners := along(m.Charts[p.Chart-1].Corners)
			low, high := floats.Min(corners), floats.Max(corners)
			if high > low {
				all[i][axis] = (floats.Sum(along(p.Area))/4-low)/(high-low) - 0.5
			}
		}
	}
	return all
}

// lightingTerms are a chart's unknowns: level, two slopes and glare.
const lightingTerms = 4

// jointModel is the linear model M r = reference (1 + level + slope·place) + glare white, for a matrix M and each chart's
// lighting. Each patch gives three equations, scaled so that the length of their residual is near its CIEDE2000.
type jointModel struct {
	m *Measurement
	// used are the indices of the patches in use. Patch used[k] has rows 3k to 3k+2, and the plate's follow.
	used   []int
	design *mat.Dense
	target *mat.VecDense
}

func newJointModel(m *Measurement) *jointModel {
	// The plate is measured on many pixels, and everything else is relative to it.
	const plateWeight = 10
	j := &jointModel{m: m}
	for i, p := range m.Patches {
		if p.LeftOut == "" {
			j.used = append(j.used, i)
		}
	}
	filters := len(m.Filters)
	j.design = mat.NewDense(3*len(j.used)+3, 3*filters+lightingTerms*len(m.Charts), nil)
	j.target = mat.NewVecDense(3*len(j.used)+3, nil)
	add := func(k int, response []float64, colour colorimetry.XYZ, weight float64) (scaled, veil colorimetry.XYZ) {
		_, slopes := linearise(colour, colour, m.Light.White)
		scaled = slopes.Apply(colour).Scale(weight)
		for part := range 3 {
			for c := range 3 {
				floats.ScaleTo(j.design.RawRowView(3*k + part)[c*filters:][:filters], weight*slopes[part][c], response)
			}
			j.target.SetVec(3*k+part, scaled[part])
		}
		return scaled, slopes.Apply(m.Light.White)
	}
	place := places(m)
	for k, i := range j.used {
		p := m.Patches[i]
		scaled, veil := add(k, p.Response, p.Reference, 1)
		for part := range 3 {
			terms := j.design.RawRowView(3*k + part)[3*filters+lightingTerms*(p.Chart-1):]
			copy(terms, []float64{-scaled[part], -scaled[part] * place[i][0], -scaled[part] * place[i][1], -veil[part]})
			if m.Plate == nil && p.Chart == m.Patches[j.used[0]].Chart {
				terms[0] = 0 // the first chart sets the scale
			}
		}
	}
	if m.Plate != nil {
		add(len(j.used), m.Plate, m.Light.plateColour(), plateWeight)
	}
	return j
}

// jointFit is a solution of a jointModel.
type jointFit struct {
	*jointModel
	solution mat.VecDense
	// covariance is that of the solution, for residuals of unit variance.
	covariance mat.SymDense
}

// solve fits the model with a weight for each patch in use. What no patch determines comes out as 0.
func (j *jointModel) solve(weights []float64) (*jointFit, bool) {
	const ridge = 1e-10
	var weighted mat.Dense
	weighted.Apply(func(row, _ int, v float64) float64 {
		if row/3 < len(weights) {
			return v * math.Sqrt(weights[row/3])
		}
		return v
	}, j.design)
	target := mat.VecDenseCopyOf(j.target)
	for row := range 3 * len(weights) {
		target.SetVec(row, target.AtVec(row)*math.Sqrt(weights[row/3]))
	}
	// Columns are brought to unit length, because responses are in any unit.
	_, unknowns := weighted.Dims()
	lengths := make([]float64, unknowns)
	for c := range lengths {
		lengths[c] = max(mat.Norm(weighted.ColView(c), 2), ridge)
	}
	weighted.Apply(func(_, c int, v float64) float64 { return v / lengths[c] }, &weighted)
	var normal mat.SymDense
	normal.SymOuterK(1, weighted.T())
	for c := range unknowns {
		normal.SetSym(c, c, normal.At(c, c)+ridge)
	}
	f := &jointFit{jointModel: j}
	var factors mat.Cholesky
	if !factors.Factorize(&normal) || factors.InverseTo(&f.covariance) != nil {
		return nil, false
	}
	var right mat.VecDense
	right.MulVec(weighted.T(), target)
	f.solution.MulVec(&f.covariance, &right)
	for a := range unknowns {
		f.solution.SetVec(a, f.solution.AtVec(a)/lengths[a])
		for b := a; b < unknowns; b++ {
			f.covariance.SetSym(a, b, f.covariance.At(a, b)/(lengths[a]*lengths[b]))
		}
	}
	return f, true
}

// misfit returns the length of the residual of patch used[k], and its leverage.
func (f *jointFit) misfit(k int) (length, leverage float64) {
	for row := 3 * k; row < 3*k+3; row++ {
		equation := f.design.RowView(row)
		length = math.Hypot(length, mat.Dot(equation, &f.solution)-f.target.AtVec(row))
		leverage += mat.Inner(equation, &f.covariance, equation) / 3
	}
	return length, leverage
}

func (f *jointFit) medianMisfit() float64 {
	lengths := make([]float64, len(f.used))
	for k := range lengths {
		lengths[k], _ = f.misfit(k)
	}
	return robust.Median(lengths)
}

// seen returns what the fitted matrix makes of a response.
func (f *jointFit) seen(response []float64) (c colorimetry.XYZ) {
	for k := range c {
		c[k] = floats.Dot(f.solution.RawVector().Data[k*len(response):][:len(response)], response)
	}
	return c
}

// lighting returns a chart's lighting, given the standard deviation of one equation's residual.
func (f *jointFit) lighting(chart int, sigma float64) Lighting {
	const sigmas, minLevel, minSlope, minGlare = 4, 0.05, 0.04, 0.004
	term := func(offset int, threshold float64) float64 {
		i := 3*len(f.m.Filters) + lightingTerms*chart + offset
		v := f.solution.AtVec(i)
		if math.Abs(v) > max(threshold, sigmas*sigma*math.Sqrt(f.covariance.At(i, i))) {
			return v
		}
		return 0
	}
	return Lighting{
		Level: term(0, minLevel),
		Slope: [2]float64{term(1, minSlope), term(2, minSlope)},
		Glare: term(3, minGlare),
	}
}
