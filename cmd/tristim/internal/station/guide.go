package station

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
)

// MeasuredPatch is the patch that the radiometer measured last.
type MeasuredPatch struct {
	Patch       int                  `json:"patch"`
	Reflectance colorimetry.Spectrum `json:"reflectance"`
	Lab         colorimetry.Lab      `json:"lab" doc:"under D50"`
	Expected    *colorimetry.Lab     `json:"expected,omitempty" doc:"the chart's published colour, if it has one"`
	Doubt       string               `json:"doubt,omitempty" doc:"why it does not look like that patch"`
}

type lastPatchKey struct{}

// LastPatch returns, to an operator that is being asked, the patch measured just before; nil if there is none.
func LastPatch(ctx context.Context) *MeasuredPatch {
	last, _ := ctx.Value(lastPatchKey{}).(*MeasuredPatch)
	return last
}

// patchGuide follows the patches that the operator is asked to aim at.
type patchGuide struct {
	store  sequence.Store
	charts []sequence.ChartPlan
	// aimed holds the requests for patches that have been met and not taken back, since the last other request.
	aimed []sequence.Request
}

func (g *patchGuide) note(request sequence.Request, answer sequence.Answer) {
	switch {
	case answer == sequence.Redo && len(g.aimed) > 0:
		g.aimed = g.aimed[:len(g.aimed)-1]
	case request.Action == sequence.AimAtPatch:
		g.aimed = append(g.aimed, request)
	case request.Action == sequence.AimAtPlate:
		g.aimed = nil
	}
}

// last describes the patch measured last, if the request lets the operator go back to it.
func (g *patchGuide) last(request sequence.Request) *MeasuredPatch {
	if len(g.aimed) == 0 || !slices.Contains(request.Choices, sequence.Redo) {
		return nil
	}
	aimed := g.aimed[len(g.aimed)-1]
	plan := g.charts[aimed.Chart-1]
	layout, layoutErr := chart.ParseLayout(plan.Layout)
	stored, err := specfile.Read(filepath.Join(string(g.store), plan.Name+".csv"))
	if layoutErr != nil || err != nil {
		return nil // the shoot itself reports these
	}
	before := 0
	if len(g.aimed) > 1 {
		before = g.aimed[len(g.aimed)-2].Patch
	}
	return judgePatch(layout, stored, aimed.Patch, before)
}

// judgePatch compares a stored reflectance with the chart's published colours, and with the patch measured before it.
func judgePatch(layout chart.Layout, stored *spectral.Set, patch, before int) *MeasuredPatch {
	// Charts of one make differ by a few CIEDE2000, and two readings of one patch by a few tenths.
	const unlike, same = 8, 0.5
	find := func(number int) int {
		return slices.IndexFunc(stored.Samples, func(s spectral.Sample) bool { return s.Name == strconv.Itoa(number) })
	}
	if find(patch) < 0 {
		return nil
	}
	sample := stored.Samples[find(patch)]
	m := &MeasuredPatch{Patch: patch, Reflectance: sample.Spectrum, Lab: labUnderD50(sample)}
	if published, ok := layout.Reference(); ok {
		m.Expected = new(labUnderD50(published.Samples[patch-1]))
		if difference := colorimetry.DeltaE00(*m.Expected, m.Lab); difference > unlike {
			m.Doubt = fmt.Sprintf("Patch %d does not look like %s: it is %.0f CIEDE2000 from the published colour.",
				patch, layout.PatchName(patch-1), difference)
		}
	} else if i := find(before); i >= 0 && colorimetry.DeltaE00(labUnderD50(stored.Samples[i]), m.Lab) < same {
		m.Doubt = fmt.Sprintf("Patch %d looks the same as patch %d: the radiometer may not have been moved.", patch, before)
	}
	return m
}

func labUnderD50(sample spectral.Sample) colorimetry.Lab {
	if len(sample.Values) == 0 && sample.Lab != nil {
		return *sample.Lab
	}
	light, _ := colorimetry.Illuminant("D50") // a known name
	return colorimetry.CIE1931.Reflectance(sample.Spectrum, light).Lab(colorimetry.CIE1931.White(light))
}

// PatchMap shows where the patches lie in a shoot whose frames are taken, and whose patches are being measured.
type PatchMap struct {
	ShootPicture
	Areas [][][4]raster.Point `json:"areas" doc:"for each chart, the area of each patch; none if the chart was not found"`
}

// PatchMap finds the planned charts in an incomplete shoot.
func (f Folder) PatchMap(ctx context.Context, name string) (*PatchMap, error) {
	shoot, err := f.openShoot(name)
	if !errors.Is(err, capture.ErrIncomplete) {
		return nil, errors.Join(notFound("shoot under way", name), err)
	}
	plan, err := sequence.PlanOf(shoot.Dir)
	if err != nil {
		return nil, err
	}
	shoot.Incomplete = false
	shoot.Charts = nil
	for _, c := range plan.Charts {
		shoot.Charts = append(shoot.Charts, capture.Chart{Layout: c.Layout, Corners: c.Corners})
	}
	picture, img, err := pictureOf(ctx, shoot)
	if err != nil {
		return nil, err
	}
	patches := &PatchMap{ShootPicture: *picture}
	for _, c := range shoot.Charts {
		patches.Areas = append(patches.Areas, patchAreas(ctx, img, c))
	}
	return patches, ctx.Err()
}

func patchAreas(ctx context.Context, img *raster.Image, entry capture.Chart) [][4]raster.Point {
	layout, _ := chart.ParseLayout(entry.Layout) // the picture has checked it
	var grid *chart.Grid
	var err error
	if len(entry.Corners) > 0 {
		grid, err = chart.FromCorners(layout, entry.Corners)
	} else {
		grid, err = chart.Find(ctx, img, layout)
	}
	areas := [][4]raster.Point{}
	for i := 0; err == nil && i < layout.Patches(); i++ {
		areas = append(areas, grid.SampledArea(i))
	}
	return areas
}
