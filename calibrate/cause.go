package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/warn"
)

// causes are the codes of the warnings that explain a bad fit by themselves.
var causes = []string{
	"grid-off", "reference-order", "reference-mismatch", "plate-dark", "plate-coloured", "plate-uneven", "dark-leak",
	"mosaic", "gamma-tag", "gamma-bracket",
}

// isCause reports whether a warning is of a fault beside which outliers, uneven light, glare and curved greys are only symptoms.
func isCause(w warn.Warning) bool {
	return w.Severity == warn.LevelSerious && slices.Contains(causes, w.Code)
}

func hasCause(warnings warn.List) bool { return slices.ContainsFunc(warnings, isCause) }

// chartView is one chart's patches beside its reference, before the reference's scale is settled.
type chartView struct {
	name    string
	layout  chart.Layout
	patches []Patch
	samples []pixelSample
	colours []colorimetry.XYZ
	white   colorimetry.XYZ
}

// pairing gives the reference of the patch at a row and a column. It may lie off the chart.
type pairing func(row, column int) (referenceRow, referenceColumn int)

// misplacement is a way in which patches and reference may be wrongly paired.
type misplacement struct {
	pairing
	// text says what is wrong, and onGrid that it is the grid's fault and not the reference's.
	text   string
	onGrid bool
}

func misplacements(l chart.Layout) []misplacement {
	lastRow, lastColumn := l.Rows-1, l.Columns-1
	flips := []misplacement{
		{pairing: func(r, c int) (int, int) { return lastRow - r, lastColumn - c }, text: "turned by 180°"},
		{pairing: func(r, c int) (int, int) { return r, lastColumn - c }, text: "mirrored left to right"},
		{pairing: func(r, c int) (int, int) { return lastRow - r, c }, text: "mirrored top to bottom"},
	}
	byColumns := func(r, c int) (int, int) { return (c*l.Rows + r) / l.Columns, (c*l.Rows + r) % l.Columns }
	acrossRows := func(r, c int) (int, int) { return (r*l.Columns + c) % l.Rows, (r*l.Columns + c) / l.Rows }
	all := append(slices.Clone(flips),
		misplacement{pairing: byColumns, text: "numbered down the columns"},
		misplacement{pairing: acrossRows, text: "numbered along the rows of a chart whose rows and columns are exchanged"})
	for i, text := range []string{"numbered up the columns, from the right", "turned by 90°", "turned by 90°"} {
		all = append(all, misplacement{pairing: func(r, c int) (int, int) { return byColumns(flips[i].pairing(r, c)) }, text: text})
	}
	for _, step := range [][2]int{{0, 1}, {0, -1}, {1, 0}, {-1, 0}, {1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		shifted := func(r, c int) (int, int) { return r + step[0], c + step[1] }
		all = append(all, misplacement{pairing: shifted, text: "a whole patch off", onGrid: true})
	}
	return all
}

// reordered returns the patches in the order of the references that a pairing gives them. Unpaired ones have no response.
func (v chartView) reordered(pair pairing) []Patch {
	patches := make([]Patch, len(v.patches))
	for i, p := range v.patches {
		row, column := pair(i/v.layout.Columns, i%v.layout.Columns)
		if row >= 0 && row < v.layout.Rows && column >= 0 && column < v.layout.Columns {
			patches[row*v.layout.Columns+column] = p
		}
	}
	return patches
}

// findCause looks for a grid that is off its patches, or a reference in another order. It also returns the patches
// in the order that suits the reference.
func (v chartView) findCause() (warn.List, []Patch) {
	const (
		// Median leave-one-out errors: of a chart that needs no explaining, and of one that is nothing like its reference.
		goodError, hopelessError = 1.5, 10
		clearlyBetter            = 0.4
		gridAdvice               = "give the centres of the corner patches, clockwise from patch 1, and check them in the report"
	)
	medianError := func(patches []Patch) float64 {
		errs := unseenErrors(patches, v.colours, v.white)
		if errs == nil {
			return math.NaN()
		}
		return robust.Median(errs)
	}
	listed := medianError(v.patches)
	uneven, read := v.countUneven()
	const maxUnevenShare = 0.25
	straddles := float64(uneven) > maxUnevenShare*float64(read)
	var best misplacement
	least := clearlyBetter * listed
	for _, candidate := range misplacements(v.layout) {
		if !(listed > goodError) {
			break
		}
		e := medianError(v.reordered(candidate.pairing))
		if e < least {
			best, least = candidate, e
		}
	}
	const straddleText = "the grid of %s is off its patches: %d of its %d sampled areas cross an edge; " + gridAdvice
	switch {
	case best.onGrid:
		return warn.List{warn.Serious("grid-off", "the grid of %s is %s: %s", v.name, best.text, gridAdvice)}, v.reordered(best.pairing)
	case best.pairing != nil:
		return warn.List{warn.Serious("reference-order", "the reference of %s is in another order than its patches: it is %s, "+
			"and fits so with a median CIEDE2000 of %.1f, not %.1f; list it row by row from patch 1, or begin the corners there",
			v.name, best.text, least, listed)}, v.reordered(best.pairing)
	case straddles && listed <= goodError:
		return warn.List{warn.Caution("grid-off", straddleText, v.name, uneven, read)}, v.patches
	case straddles:
		return warn.List{warn.Serious("grid-off", straddleText, v.name, uneven, read)}, v.patches
	case listed > hopelessError && medianError(decoded(v.patches)) > hopelessError:
		return warn.List{warn.Serious("reference-mismatch", "the patches of %s are nothing like its reference, in any usual order: "+
			"check that the grid is on them, the layout, and that the reference is this chart's", v.name)}, v.patches
	}
	return nil, v.patches
}

// decoded returns patches with the usual gamma undone, lest gamma be taken for a wrong reference.
func decoded(patches []Patch) []Patch {
	const gamma = 2.2
	patches = slices.Clone(patches)
	for i, p := range patches {
		patches[i].Response = slices.Clone(p.Response)
		for k, v := range p.Response {
			patches[i].Response[k] = math.Pow(max(v, 0), gamma)
		}
	}
	return patches
}

// countUneven counts the patches that were read, and those of them whose sampled area is not of one colour.
func (v chartView) countUneven() (uneven, read int) {
	const maxUnevenness, floorShare = 0.2, 0.03
	var floors []float64
	for _, p := range v.patches {
		if floors == nil && p.Response != nil {
			floors = make([]float64, len(p.Response))
		}
		for i, response := range p.Response {
			floors[i] = max(floors[i], floorShare*response)
		}
	}
	for i, p := range v.patches {
		if p.Response == nil {
			continue
		}
		read++
		if unevenness(v.samples[i], floors) > maxUnevenness {
			uneven++
		}
	}
	return uneven, read
}

// unseenErrors returns the leave-one-out CIEDE2000 of each patch that was read, or nil if they are too few.
// The fit is quick and forgiving: least squares with a ridge, an offset for glare, and more weight on dark patches.
func unseenErrors(patches []Patch, colours []colorimetry.XYZ, white colorimetry.XYZ) (errs []float64) {
	const minPatches, ridge, darkest = 10, 1e-4, 0.02
	var rows, targets, weights []float64
	var wanted []colorimetry.XYZ
	for i, p := range patches {
		if p.Response == nil {
			continue
		}
		weight := math.Pow(max(colours[i][1]/white[1], darkest), -2.0/3) // the slope of L*
		for _, v := range append(slices.Clip(p.Response), 1) {
			rows = append(rows, weight*v)
		}
		target := colours[i].Scale(weight)
		targets = append(targets, target[:]...)
		weights = append(weights, weight)
		wanted = append(wanted, colours[i])
	}
	if len(wanted) < minPatches {
		return nil
	}
	terms := len(rows) / len(wanted)
	design := mat.NewDense(len(wanted), terms, rows)
	lengths := make([]float64, terms)
	for j := range lengths {
		lengths[j] = max(mat.Norm(design.ColView(j), 2), math.SmallestNonzeroFloat64)
	}
	design.Apply(func(_, j int, v float64) float64 { return v / lengths[j] }, design)
	var normal, solver, matrix, fitted mat.Dense
	normal.Mul(design.T(), design)
	for j := range terms {
		normal.Set(j, j, normal.At(j, j)+ridge)
	}
	if solver.Solve(&normal, design.T()) != nil {
		return nil
	}
	matrix.Mul(&solver, mat.NewDense(len(wanted), 3, targets))
	fitted.Mul(design, &matrix)
	for i, want := range wanted {
		// Without a patch, its residual would be greater by 1 / (1 - leverage).
		leverage := mat.Dot(design.RowView(i), solver.ColView(i))
		residual := colorimetry.XYZ(fitted.RawRowView(i)).Scale(1 / weights[i]).Add(want.Scale(-1))
		errs = append(errs, colorimetry.DeltaE00(want.Lab(white), want.Add(residual.Scale(1/(1-leverage))).Lab(white)))
	}
	return errs
}

// leakedDarks warns of a filter through which the greys lack about as much as the darks hold for their length.
func leakedDarks(m *Measurement) warn.List {
	const minGreys, minLack, darkest = 4, 0.0025, 0.1
	if m.Plate == nil || m.Signature == nil || m.Signature.DarkCurrent == nil {
		return nil
	}
	greys := slices.DeleteFunc(slices.Clone(m.Patches), func(p Patch) bool {
		return p.LeftOut != "" || p.Reference.Lab(m.Light.White).LCh()[1] >= greyChroma
	})
	var levels, weights []float64
	for _, p := range greys {
		level := p.Reference[1] / m.Light.White[1]
		levels = append(levels, level)
		weights = append(weights, 1/(level*level+darkest*darkest))
	}
	if len(greys) < minGreys || slices.Min(levels) > darkest {
		return nil
	}
	responses := make([]float64, len(greys))
	for i, filter := range m.Filters {
		for k, p := range greys {
			responses[k] = p.Response[i] / m.Plate[i]
		}
		offset, _ := stat.LinearRegression(levels, responses, weights, false)
		held := slices.Max(m.Signature.DarkCurrent) / m.Plate[i]
		if -offset > minLack && held > -offset/2 {
			return warn.List{warn.Serious("dark-leak", "through filter %s the greys lack %.1f %% of white, and the long darks hold as much, "+
				"so light has leaked into them: take new darks with the lens capped", filter, -100*offset)}
		}
	}
	return nil
}
