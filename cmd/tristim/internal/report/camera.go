package report

import (
	"fmt"

	"github.com/tristim/tristim/capture/camera"
	"github.com/tristim/tristim/cmd/tristim/internal/plots"
	"github.com/tristim/tristim/warn"
)

// Camera is the section on a response curve and glare.
type Camera struct {
	Facts    [][2]string
	Figures  []*plots.Figure
	Warnings warn.List
}

// NewCamera returns nil for a nil camera.
func NewCamera(c *camera.Camera) *Camera {
	if c == nil {
		return nil
	}
	facts := [][2]string{
		{"Lamp shoot", fmt.Sprintf("%s, measured %s", c.Shoot, c.Date.Format("2006-01-02 15:04 MST"))},
		{"Frames", fmt.Sprintf("%d × %d pixels, clipping at %g counts", c.Width, c.Height, c.Saturation)},
		{"Response", c.Response.Describe()},
	}
	for _, f := range c.Filters {
		facts = append(facts, [2]string{"Glare of " + f.Name, describeGlare(f.Glare, c.Width, c.Height)})
	}
	return &Camera{Facts: facts, Figures: plots.Camera(c), Warnings: c.Warnings}
}

func describeGlare(g *camera.Glare, width, height int) string {
	switch {
	case g == nil:
		return "not measured"
	case !g.Found():
		return fmt.Sprintf("none, to %.2f %% of the light", 100*g.Uncertainty)
	}
	return fmt.Sprintf("%.2f %% of the light of a point at the centre; measured from %.0f to %.0f px, with %.2f %% unexplained",
		100*g.Share(width, height), g.MeasuredFrom, g.MeasuredTo, 100*g.Unexplained)
}
