package gamutop

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/plots"
	"github.com/tristim/tristim/cmd/tristim/internal/report"
	"github.com/tristim/tristim/pipeline/gamut"
)

// Section returns the part of a report that shows the result of a request.
func Section(ctx context.Context, request Request, r *Result) (*report.Scene, error) {
	name := request.legendName(r)
	section := &report.Scene{Name: name, Warnings: r.WarningDetails, Facts: r.Facts(), Figures: request.figures(name, r)}
	if !request.onlyImage() {
		return section, nil
	}
	img, err := ops.OpenImage(request.Files[0], request.White)
	if err != nil {
		return nil, err
	}
	defer img.Close()
	return section, section.Illustrate(ctx, img)
}

func (r Request) legendName(result *Result) string {
	if r.Name != "" {
		return r.Name
	}
	if reference, err := gamut.FindReference(r.Reference); err == nil {
		return reference.Title
	}
	name := ops.Stem(result.Sources[0])
	if len(result.Sources) > 1 {
		name += fmt.Sprintf(" and %d more", len(result.Sources)-1)
	}
	return name
}

func (o Outputs) figures(name string, r *Result) []*plots.Figure {
	set := plots.GamutSet{Name: name, Gamut: r.Gamut(), Solid: gamut.NewSolid(r.Light), Adaptation: r.Adaptation}
	for _, other := range ops.OrDefault(o.Compare, gamut.Optimal, gamut.Pointer, "adobe-rgb") {
		if reference, err := gamut.FindReference(other); err == nil && reference.Title != name {
			set.References = append(set.References, reference)
		}
	}
	return set.Figures(ops.OrDefault(o.Sections, 20, 50, 80))
}

// Facts lists a gamut's figures as labels and values.
func (r *Result) Facts() (facts [][2]string) {
	add := func(label, value string) { facts = append(facts, [2]string{label, value}) }
	if r.CalibrationVerdict != nil {
		add("Calibration", r.CalibrationVerdict.String())
	}
	if r.Samples != nil {
		add("Light", r.Illuminant)
	} else {
		add("Light", fmt.Sprintf("%s (adaptation: %s)", r.Illuminant, r.Adaptation))
	}
	add("Cells", fmt.Sprintf("%d filled, %d empty from L* 5 to 95", r.FilledCells, r.EmptyCells))
	add("Volume", fmt.Sprintf("%.0f", r.Volume))
	add("Efficiency", fmt.Sprintf("%.1f %% by volume, at most %.1f %% by area", r.Efficiency, slices.Max(r.AreaEfficiency)))
	if r.Counts.Total > 0 {
		add("Pixels or samples", fmt.Sprintf("%d used of %d", r.Counts.Used, r.Counts.Total))
		add("Beyond the optimal solid", fmt.Sprintf("%.2f %%", r.BeyondOptimal))
		add("Above L* 100", fmt.Sprintf("%.2f %%", r.AboveWhite))
	}
	for _, reference := range gamut.References()[1:] {
		c := r.References[reference.Name]
		add(reference.Title, fmt.Sprintf("coverage %.1f %%, excess %.1f %%", c.Coverage, c.Excess))
	}
	if s := r.Samples; s != nil {
		add("Highest L*", fmt.Sprintf("%.2f, %s of %s", s.Lightest.Lab[0], s.Lightest.Sample, s.Lightest.Category))
		add("Lowest L*", fmt.Sprintf("%.2f, %s of %s", s.Darkest.Lab[0], s.Darkest.Sample, s.Darkest.Category))
		for _, category := range slices.Sorted(maps.Keys(s.Categories)) {
			add("Cells won by "+category, fmt.Sprintf("%d, from %d samples", s.Winners[category], s.Categories[category]))
		}
	}
	return facts
}
