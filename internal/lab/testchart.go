package lab

import (
	"context"
	"fmt"
	"strings"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/testchart"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

const testChartLayout = "the papers give the contents and size but no layout, so the layout and code values are tristim's own"

// TestChartRequest asks for the chart "shipp" or "vignettes" in an export format.
type TestChartRequest struct {
	Chart, Format, Output string
}

// TestChartResult describes a written chart.
type TestChartResult struct {
	ExportResult
	Chart   string          `json:"chart"`
	Layout  string          `json:"layout"`
	White   colorimetry.XYZ `json:"white"`
	Patches []TestPatch     `json:"patches"`
}

// TestPatch is a patch's place and colour. A vignette runs from that colour at its left to End at its right.
type TestPatch struct {
	Name   string        `json:"name"`
	Region raster.Region `json:"region"`
	TestColour
	End *TestColour `json:"end,omitempty"`
}

// TestColour is 8-bit BT.709 code values, and their XYZ with Y = 100 for white.
type TestColour struct {
	RGB testchart.RGB   `json:"rgb"`
	XYZ colorimetry.XYZ `json:"xyz"`
}

// TestChart writes one of the standard image sets' synthetic charts.
func TestChart(ctx context.Context, request TestChartRequest) (*TestChartResult, error) {
	name := strings.ToLower(request.Chart)
	var chart *testchart.Chart
	switch name {
	case "shipp":
		chart = testchart.SHIPP()
	case "vignettes":
		chart = testchart.Vignettes()
	default:
		return nil, Invalid(fmt.Errorf("unknown chart %q: use shipp or vignettes", request.Chart))
	}
	export := ExportRequest{Format: request.Format, Output: request.Output}
	format, err := export.check()
	if err != nil {
		return nil, err
	}
	if err := checkOutputs(nil, request.Output); err != nil {
		return nil, err
	}
	metadata := xyzimage.Metadata{White: testchart.White(), Shoot: "test chart " + name + ": " + testChartLayout}
	written, err := export.write(ctx, &xyzimage.Image{Source: chart, Metadata: metadata}, format)
	if err != nil {
		return nil, err
	}
	return &TestChartResult{*written, name, testChartLayout, metadata.White, describePatches(chart)}, nil
}

func describePatches(chart *testchart.Chart) (patches []TestPatch) {
	for _, p := range chart.Patches() {
		patch := TestPatch{Name: p.Name, Region: p.Region, TestColour: TestColour{p.Left, p.Left.XYZ()}}
		if p.Right != p.Left {
			patch.End = &TestColour{p.Right, p.Right.XYZ()}
		}
		patches = append(patches, patch)
	}
	return patches
}
