package gamutop

import (
	"fmt"
	"slices"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/plots"
	"github.com/tristim/tristim/cmd/tristim/internal/report"
	"github.com/tristim/tristim/internal/hull"
	"github.com/tristim/tristim/pipeline/gamut"
)

// Section returns the part of a report that shows the result of a request.
func Section(request Request, r *Result) *report.Scene {
	name := request.legendName(r)
	section := request.section(name, []plots.Subject{r.subject(name)}, r.Conditions)
	section.Warnings = r.WarningDetails
	section.Facts = r.Facts()
	section.Images = r.images
	return section
}

func (o Outputs) section(name string, subjects []plots.Subject, conditions gamut.Conditions) *report.Scene {
	wires, _ := gamut.FindReference(ops.OrDefault(o.Compare, "adobe-rgb")[0]) // the outputs have been checked
	if !isComparable(wires, conditions) {
		wires = conditions.Comparable()[0]
	}
	return &report.Scene{
		Name:    name,
		Figures: o.figures(subjects, conditions),
		Solid:   report.NewSolid(subjects, wires.Title, wires.Boundary(conditions.Solid(), conditions.Adaptation)),
	}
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

func (r *Result) subject(name string) plots.Subject {
	return plots.Subject{Name: name, Gamut: r.Gamut(), Hull: hull.Of(r.HullVertices)}
}

func (o Outputs) figures(subjects []plots.Subject, conditions gamut.Conditions) []*plots.Figure {
	set := plots.GamutSet{Subjects: subjects, Solid: conditions.Solid(), Adaptation: conditions.Adaptation}
	set.Observer = conditions.StandardObserver()
	for _, other := range ops.OrDefault(o.Compare, gamut.Optimal, gamut.Pointer, "adobe-rgb") {
		if reference, err := gamut.FindReference(other); err == nil && isComparable(reference, conditions) && reference.Title != subjects[0].Name {
			set.References = append(set.References, reference)
		}
	}
	return set.Figures(ops.OrDefault(o.Sections, 20, 50, 80))
}

func isComparable(reference gamut.Reference, conditions gamut.Conditions) bool {
	return slices.ContainsFunc(conditions.Comparable(), func(other gamut.Reference) bool { return other.Name == reference.Name })
}
