// Package testchartop writes the standard image sets' synthetic charts.
package testchartop

import (
	"context"
	"fmt"
	"strings"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/exportop"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/testchart"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

const testChartLayout = "the papers give the contents and size but no layout, so the layout and code values are tristim's own"

// Request asks for the chart "shipp" or "vignettes" in an export format.
type Request struct {
	Chart, Format, Output string
}

// Result describes a written chart.
type Result struct {
	exportop.Result
	Chart   string          `json:"chart"`
	Layout  string          `json:"layout"`
	White   colorimetry.XYZ `json:"white"`
	Patches []Patch         `json:"patches"`
}

// Patch is a patch's place and colour. A vignette runs from that colour at its left to End at its right.
type Patch struct {
	Name   string        `json:"name"`
	Region raster.Region `json:"region"`
	Colour
	End *Colour `json:"end,omitempty"`
}

// Colour is 8-bit BT.709 code values, and their XYZ with Y = 100 for white.
type Colour struct {
	RGB testchart.RGB   `json:"rgb"`
	XYZ colorimetry.XYZ `json:"xyz"`
}

// Run writes one of the standard image sets' synthetic charts.
func Run(ctx context.Context, request Request) (*Result, error) {
	name := strings.ToLower(request.Chart)
	var chart *testchart.Chart
	switch name {
	case "shipp":
		chart = testchart.SHIPP()
	case "vignettes":
		chart = testchart.Vignettes()
	default:
		return nil, ops.Invalid(fmt.Errorf("unknown chart %q: use shipp or vignettes", request.Chart))
	}
	metadata := xyzimage.Metadata{White: testchart.White(), Shoot: "test chart " + name + ": " + testChartLayout}
	written, err := exportop.Write(ctx, &xyzimage.Image{Source: chart, Metadata: metadata}, request.Format, request.Output)
	if err != nil {
		return nil, err
	}
	return &Result{Result: *written, Chart: name, Layout: testChartLayout, White: metadata.White, Patches: describePatches(chart)}, nil
}

func describePatches(chart *testchart.Chart) (patches []Patch) {
	for _, p := range chart.Patches() {
		patch := Patch{Name: p.Name, Region: p.Region, Colour: Colour{RGB: p.Left, XYZ: p.Left.XYZ()}}
		if p.Right != p.Left {
			patch.End = &Colour{RGB: p.Right, XYZ: p.Right.XYZ()}
		}
		patches = append(patches, patch)
	}
	return patches
}
