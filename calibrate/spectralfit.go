package calibrate

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/warn"
)

// spectralRidges are tried in turn. The first is as good as none, but keeps dependent filters solvable.
var spectralRidges = []float64{1e-14, 1e-8, 1e-7, 3e-7, 1e-6, 3e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2}

// fitSpectra adds a spectral model, if the references of enough patches are spectra. It minimises
// Σ weight |M r - reflectance|² + ridge |M|².
func (c *Calibration) fitSpectra() {
	const minPatches = 8
	var used []int
	for i, p := range c.Patches {
		if p.LeftOut == "" && len(p.Reflectance.Values) > 0 {
			used = append(used, i)
		}
	}
	if len(used) < minPatches {
		return
	}
	grid := commonGrid(c.Patches, used)
	if grid == nil {
		c.warn(warn.Note("no-spectral-model", "there is no spectral model: the references, or the light, do not cover %d to %d nm", latestStart, earliestEnd))
		return
	}
	problem, ok := c.newSpectralProblem(used, grid)
	if !ok {
		return
	}
	ridge, estimates := problem.chooseRidge(grid, len(used))
	if estimates == nil {
		return
	}
	for k, i := range used {
		c.Patches[i].Estimate = colorimetry.Spectrum{Wavelengths: grid, Values: estimates.RawRowView(k)}
	}
	c.Spectral = &SpectralModel{Wavelengths: grid, Matrix: problem.solve(ridge), Ridge: ridge, CrossValidated: *scoreSpectra(c.Patches)}
	if c.CrossValidated != nil {
		c.CrossValidated.SpectralRMS = new(c.Spectral.CrossValidated.RMS)
	}
}

// The range that a spectral model must cover, in nm.
const latestStart, earliestEnd = 420, 680

// commonGrid returns the wavelengths that all the patches have: their own if those are the same,
// or else every [spectralStep] within all. It is nil if they cover too little.
func commonGrid(patches []Patch, used []int) []float64 {
	grid := patches[used[0]].Reflectance.Wavelengths
	first, last := math.Inf(-1), math.Inf(1)
	shared := true
	for _, i := range used {
		own := patches[i].Reflectance.Wavelengths
		first, last = max(first, own[0]), min(last, own[len(own)-1])
		shared = shared && slices.Equal(own, grid)
	}
	switch {
	case first > latestStart || last < earliestEnd:
		return nil
	case shared:
		return grid
	}
	return stepsWithin(first, last)
}

// spectralProblem is the singular value decomposition of weighted responses, each filter's scaled to unit length,
// with the spectra that they should give. The patches come first, and then the plate.
type spectralProblem struct {
	u, v            mat.Dense
	values, lengths []float64
	// roots are the square roots of the weights. spectra are not weighted, but projected is uᵀ times the weighted ones.
	roots              []float64
	spectra, projected *mat.Dense
}

func (c *Calibration) newSpectralProblem(used []int, grid []float64) (*spectralProblem, bool) {
	p := &spectralProblem{lengths: make([]float64, len(c.Filters)), projected: &mat.Dense{}}
	var responses, spectra []float64
	for _, i := range used {
		patch := c.Patches[i]
		responses = append(responses, patch.Response...)
		spectra = append(spectra, onGrid(patch.Reflectance, grid)...)
		p.roots = append(p.roots, math.Sqrt(cmp.Or(patch.Weight, 1)))
	}
	if c.Plate != nil && c.Light.Plate == nil { // only a grey plate's spectrum is known here
		responses = append(responses, c.Plate...)
		spectra = append(spectra, slices.Repeat([]float64{1}, len(grid))...)
		p.roots = append(p.roots, 1)
	}
	weigh := mat.NewDiagDense(len(p.roots), p.roots)
	var design, weighted mat.Dense
	design.Mul(weigh, mat.NewDense(len(p.roots), len(c.Filters), responses))
	for j := range p.lengths {
		p.lengths[j] = max(mat.Norm(design.ColView(j), 2), math.SmallestNonzeroFloat64)
	}
	design.Apply(func(_, j int, v float64) float64 { return v / p.lengths[j] }, &design)
	var svd mat.SVD
	if !svd.Factorize(&design, mat.SVDThin) {
		return nil, false
	}
	svd.UTo(&p.u)
	svd.VTo(&p.v)
	p.values = svd.Values(nil)
	p.spectra = mat.NewDense(len(p.roots), len(grid), spectra)
	weighted.Mul(weigh, p.spectra)
	p.projected.Mul(p.u.T(), &weighted)
	return p, true
}

// chooseRidge returns the weakest ridge that does about as well as any on the patches left out, and their estimates.
// A stronger one dulls a scene's colours that lie beyond the charts'. Only the wavelengths that filters see count: the rest are guesses.
func (p *spectralProblem) chooseRidge(grid []float64, patches int) (float64, *mat.Dense) {
	const aboutAsWell = 1.03
	from, to := sort.SearchFloat64s(grid, latestStart), sort.SearchFloat64s(grid, earliestEnd+1)
	sums := make([]float64, len(spectralRidges))
	least := math.Inf(1)
	for i, ridge := range spectralRidges {
		unseen := p.leaveOneOut(ridge)
		for k := range patches {
			sums[i] += rootMeanSquare(unseen.RawRowView(k)[from:to], p.spectra.RawRowView(k)[from:to])
		}
		if sums[i] < least { // which NaN is not
			least = sums[i]
		}
	}
	chosen := slices.IndexFunc(sums, func(sum float64) bool { return sum <= aboutAsWell*least })
	if chosen < 0 {
		return 0, nil
	}
	return spectralRidges[chosen], p.leaveOneOut(spectralRidges[chosen])
}

// solve returns a row for each wavelength.
func (p *spectralProblem) solve(ridge float64) [][]float64 {
	var scaled, solution mat.Dense
	scaled.Apply(func(i, _ int, v float64) float64 { return v * p.values[i] / (p.values[i]*p.values[i] + ridge) }, p.projected)
	solution.Mul(&p.v, &scaled)
	_, wavelengths := solution.Dims()
	rows := make([][]float64, wavelengths)
	for i := range rows {
		rows[i] = mat.Col(nil, i, &solution)
		floats.Div(rows[i], p.lengths)
	}
	return rows
}

// leaveOneOut returns each sample's spectrum as a fit to the others gives it. No fit is repeated: that one's residual
// is the full fit's over 1 - leverage (Allen, 1974). A sample that alone fixes some part of the fit gets NaN.
func (p *spectralProblem) leaveOneOut(ridge float64) *mat.Dense {
	const minSlack = 1e-9
	var shrunk, estimates mat.Dense
	shrunk.Apply(func(_, j int, v float64) float64 {
		return v * p.values[j] * p.values[j] / (p.values[j]*p.values[j] + ridge)
	}, &p.u)
	estimates.Mul(&shrunk, p.projected)
	for i, root := range p.roots {
		slack := 1 - floats.Dot(shrunk.RawRowView(i), p.u.RawRowView(i))
		if slack < minSlack {
			slack = math.NaN()
		}
		row := estimates.RawRowView(i)
		for k, want := range p.spectra.RawRowView(i) {
			row[k] = want - (want-row[k]/root)/slack
		}
	}
	return &estimates
}
